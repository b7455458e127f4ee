#include "daemon/stream.h"

#include "daemon/daemon.h"

/* As breathctl's analyses find them in a CSV file. */
static json_t *columns_of(const struct config *config)
{
    if (config->profile == PROFILE_OXYGEN)
        return json_pack("[s]", "pressure_pa");
    if (config->profile == PROFILE_BELTS)
        return json_pack("[sss]", "thorax", "abdomen", "posture");
    if (config->pap.inputs == PAP_VENTURI)
        return json_pack("[sss]", "upstream_pa", "throat_pa", "ambient_pa");
    bool differential = config->pap.inputs == PAP_DIFFERENTIAL;
    return json_pack("[ss]", differential ? "differential_pa" : "flow_l_s", "mask_pa");
}

json_t *stream_opening(const struct daemon *daemon)
{
    return json_pack("{ss so so}", "profile", profile_names[daemon->config.profile], "columns",
                     columns_of(&daemon->config), "phase", status_phase_json(daemon, true));
}

static bool has_listener(const struct daemon *daemon)
{
    for (size_t i = 0; i < CONTROL_MAX_CLIENTS; i++)
        if (daemon->control.clients[i].streaming)
            return true;
    return false;
}

static void broadcast(struct daemon *daemon, const char *key, json_t *value)
{
    json_auto_t *packet = json_pack("{so}", key, value);
    for (size_t i = 0; i < CONTROL_MAX_CLIENTS; i++)
        if (daemon->control.clients[i].streaming)
            control_send(&daemon->control.clients[i], packet);
}

void stream_block(struct daemon *daemon, const struct block *block)
{
    if (!has_listener(daemon))
        return;
    const struct source *source = daemon->sampler.source;
    json_t *channels = json_array();
    for (size_t channel = 0; channel < source->channels; channel++) {
        json_t *values = json_array();
        for (size_t i = 0; i < block->count; i++)
            json_array_append_new(values, json_measure(block->samples[channel][i], 5));
        json_array_append_new(channels, values);
    }
    broadcast(daemon, "block",
              json_pack("{sf sf sf sb sb so}", "start_s", block->start_s, "origin_s",
                        daemon->sampler.origin_s, "rate_hz", source->rate_hz, "gap_before",
                        block->gap_before, "clipped", block->clipped, "channels", channels));
}

void stream_phase(struct daemon *daemon)
{
    if (has_listener(daemon))
        broadcast(daemon, "phase", status_phase_json(daemon, true));
}
