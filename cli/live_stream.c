#include "cli/live_stream.h"

#include <math.h>
#include <signal.h>

#include "cli/client.h"

static volatile sig_atomic_t interrupted;

static void interrupt(int signal)
{
    (void)signal;
    interrupted = true;
}

bool live_stream_open(struct live_stream *stream, const char *config_path, double duration_s,
                      struct error *error)
{
    *stream = (struct live_stream){
        .fd = -1, .duration_s = duration_s > 0 ? duration_s : INFINITY, .first_s = NAN};
    AUTO(free) struct config *config = client_config(config_path, error);
    json_auto_t *status = config ? client_command(config, "status", error) : NULL;
    if (!status)
        return false;
    if (json_is_true(json_object_get(json_object_get(status, "source"), "ended")))
        return FAIL(error, "the daemon's recording or simulation has ended");
    if (json_array_size(json_object_get(status, "faults")) > 0)
        fprintf(stderr, "%s. See breathctl doctor.\n", json_get_text(status, "summary"));
    if ((stream->fd = client_connect(config, error)) < 0 ||
        !(stream->opening =
              client_exchange(stream->fd, json_pack("{ss}", "command", "stream"), error)))
        return false;
    stream->phase = json_incref(json_object_get(stream->opening, "phase"));
    struct sigaction action = {.sa_handler = interrupt};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return true;
}

void live_stream_finish(struct live_stream *stream)
{
    close_auto(&stream->fd);
    json_decref(stream->opening);
    json_decref(stream->phase);
}

static bool take_block(struct live_stream *stream, const json_t *packet, struct error *error)
{
    const json_t *channels = json_object_get(packet, "channels");
    size_t count = json_array_size(json_array_get(channels, 0));
    double rate_hz = json_get_number(packet, "rate_hz");
    double start_s = json_get_number(packet, "origin_s") + json_get_number(packet, "start_s");
    if (isnan(stream->first_s)) {
        stream->first_s = start_s;
        stream->rate_hz = rate_hz;
        stream->channels = json_array_size(channels);
    }
    if (rate_hz != stream->rate_hz || json_array_size(channels) != stream->channels ||
        stream->channels > BLOCK_MAX_CHANNELS || count > BLOCK_MAX_SAMPLES)
        return FAIL(error, "the sensor's settings have changed");

    struct block *block = &stream->block;
    block->start_s = start_s - stream->first_s;
    block->count = (size_t)fmin((double)count,
                                fmax(0, round((stream->duration_s - block->start_s) * rate_hz)));
    block->clipped = json_is_true(json_object_get(packet, "clipped"));
    for (size_t channel = 0; channel < stream->channels; channel++)
        for (size_t i = 0; i < block->count; i++) {
            const json_t *sample = json_array_get(json_array_get(channels, channel), i);
            block->samples[channel][i] =
                json_is_null(sample) ? NAN : (float)json_number_value(sample);
        }
    stream->end_s = block->start_s + (double)block->count / rate_hz;
    return true;
}

enum live_stream_result live_stream_next(struct live_stream *stream, struct error *error)
{
    if (interrupted ||
        (stream->rate_hz > 0 && stream->end_s + 0.5 / stream->rate_hz >= stream->duration_s))
        return LIVE_END;
    json_auto_t *packet = client_receive(stream->fd, error);
    if (!packet)
        return interrupted ? LIVE_END : LIVE_FAILED;
    if (json_object_get(packet, "block"))
        return take_block(stream, json_object_get(packet, "block"), error) ? LIVE_BLOCK
                                                                           : LIVE_FAILED;
    json_decref(stream->phase);
    stream->phase = json_incref(json_object_get(packet, "phase"));
    return LIVE_PHASE;
}

const char *live_stream_column(const struct live_stream *stream, size_t channel)
{
    const char *name =
        json_string_value(json_array_get(json_object_get(stream->opening, "columns"), channel));
    return name ? name : "signal";
}
