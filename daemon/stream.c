#include "daemon/stream.h"

/* As breathctl's analyses find them in a CSV file. */
static json_t *columns_of(const struct config *config)
{
    if (config->profile == PROFILE_OXYGEN)
        return json_pack("[ss]", "pressure_pa", "oxygen_flow_l_min");
    if (config->profile == PROFILE_BELTS)
        return json_pack("[sss]", "thorax", "abdomen", "posture");
    if (config->pap.inputs == PAP_VENTURI)
        return json_pack("[sss]", "upstream_pa", "throat_pa", "ambient_pa");
    bool differential = config->pap.inputs == PAP_DIFFERENTIAL;
    return json_pack("[ss]", differential ? "differential_pa" : "flow_l_s", "mask_pa");
}

json_t *stream_opening(const struct sampler *sampler)
{
    return json_pack("{ss so so}", "profile", profile_names[sampler->config->profile], "columns",
                     columns_of(sampler->config), "phase", sampler_phase_json(sampler, true));
}

static json_t *block_packet(const struct sampler *sampler, const struct block *block)
{
    const struct source *source = sampler->source;
    json_t *channels = json_array();
    for (size_t channel = 0; channel < source->channels; channel++) {
        json_t *values = json_array();
        for (size_t i = 0; i < block->count; i++)
            json_array_append_new(values, json_measure(block->samples[channel][i], 5));
        json_array_append_new(channels, values);
    }
    return json_pack("{s{sf sf sf sb sb so}}", "block", "start_s", block->start_s, "origin_s",
                     sampler->origin_s, "rate_hz", source->rate_hz, "gap_before", block->gap_before,
                     "clipped", block->clipped, "channels", channels);
}

void stream_send(struct control *control, const struct sampler *sampler, const struct block *block)
{
    json_auto_t *packet = NULL;
    for (size_t i = 0; i < CONTROL_MAX_CLIENTS; i++) {
        if (!control->clients[i].streaming)
            continue;
        if (!packet)
            packet = block ? block_packet(sampler, block)
                           : json_pack("{so}", "phase", sampler_phase_json(sampler, true));
        control_send(&control->clients[i], packet);
    }
}
