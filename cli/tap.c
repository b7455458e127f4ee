#include "cli/tap.h"

#include <math.h>
#include <signal.h>

#include "cli/client.h"

static volatile sig_atomic_t interrupted;

static void interrupt(int signal)
{
    (void)signal;
    interrupted = true;
}

bool tap_open(struct tap *tap, const char *config_path, double duration_s, struct error *error)
{
    *tap = (struct tap){
        .fd = -1, .duration_s = duration_s > 0 ? duration_s : INFINITY, .first_s = NAN};
    AUTO(free) struct config *config = client_config(config_path, error);
    json_auto_t *status = config ? client_command(config, "status", error) : NULL;
    if (!status)
        return false;
    if (json_is_true(json_object_get(json_object_get(status, "source"), "ended")))
        return FAIL(error, "the daemon's recording or simulation has ended");
    if (json_array_size(json_object_get(status, "faults")) > 0)
        fprintf(stderr, "%s. See breathctl doctor.\n", json_get_text(status, "summary"));
    if ((tap->fd = client_connect(config, error)) < 0 ||
        !(tap->opening = client_exchange(tap->fd, json_pack("{ss}", "command", "stream"), error)))
        return false;
    tap->phase = json_incref(json_object_get(tap->opening, "phase"));
    struct sigaction action = {.sa_handler = interrupt};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return true;
}

void tap_finish(struct tap *tap)
{
    close_auto(&tap->fd);
    json_decref(tap->opening);
    json_decref(tap->phase);
}

static bool take_block(struct tap *tap, const json_t *packet, struct error *error)
{
    const json_t *channels = json_object_get(packet, "channels");
    size_t count = json_array_size(json_array_get(channels, 0));
    double rate_hz = json_get_number(packet, "rate_hz");
    double start_s = json_get_number(packet, "origin_s") + json_get_number(packet, "start_s");
    if (isnan(tap->first_s)) {
        tap->first_s = start_s;
        tap->rate_hz = rate_hz;
        tap->channels = json_array_size(channels);
    }
    if (rate_hz != tap->rate_hz || json_array_size(channels) != tap->channels ||
        tap->channels > BLOCK_MAX_CHANNELS || count > BLOCK_MAX_SAMPLES)
        return FAIL(error, "the sensor's settings have changed");

    struct block *block = &tap->block;
    block->start_s = start_s - tap->first_s;
    block->count =
        (size_t)fmin((double)count, fmax(0, round((tap->duration_s - block->start_s) * rate_hz)));
    block->clipped = json_is_true(json_object_get(packet, "clipped"));
    for (size_t channel = 0; channel < tap->channels; channel++)
        for (size_t i = 0; i < block->count; i++)
            block->samples[channel][i] =
                (float)json_number_value(json_array_get(json_array_get(channels, channel), i));
    tap->end_s = block->start_s + (double)block->count / rate_hz;
    return true;
}

enum tap_result tap_next(struct tap *tap, struct error *error)
{
    if (interrupted || (tap->rate_hz > 0 && tap->end_s + 0.5 / tap->rate_hz >= tap->duration_s))
        return TAP_END;
    json_auto_t *packet = client_receive(tap->fd, error);
    if (!packet)
        return interrupted ? TAP_END : TAP_FAILED;
    if (json_object_get(packet, "block"))
        return take_block(tap, json_object_get(packet, "block"), error) ? TAP_BLOCK : TAP_FAILED;
    json_decref(tap->phase);
    tap->phase = json_incref(json_object_get(packet, "phase"));
    return TAP_PHASE;
}

const char *tap_column(const struct tap *tap, size_t channel)
{
    const char *name =
        json_string_value(json_array_get(json_object_get(tap->opening, "columns"), channel));
    return name ? name : "signal";
}
