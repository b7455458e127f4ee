#include "cli/bench/rig.h"

#include <math.h>
#include <poll.h>

#include "cli/bench/console.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"

/* A small part of the 100 ms in which a trigger must act, and of a shutter's climb. */
static const double LATENCY_S = 0.004;

enum {
    WAIT_MS = 10 /* keys and silence are noticed within this */
};

bool rig_open(struct rig *rig, const struct config *config, size_t channels,
              const struct rig_options *options, struct error *error)
{
    static const enum sensor_role roles[RIG_CHANNELS] = {ROLE_PRESSURE, ROLE_FLOW};
    for (size_t i = 0; i < channels && i < RIG_CHANNELS; i++)
        if (!sensor_has(&config->sensor, roles[i]))
            return FAIL(error, "%s: the sensor has no %s channel; see man breathd.yaml",
                        config->path, sensor_role_names[roles[i]]);
    if (options->coil >= 0) {
        if (!link_is_set(&config->modbus.link))
            return FAIL(error, "%s: --coil needs a modbus device or host here", config->path);
        rig->coil = (struct coil){config->modbus.link, options->coil_unit, options->coil, 0, -1};
        if (!coil_start(&rig->coil, error))
            return false;
    }
    rig->source = sensor_open(&config->sensor, roles, channels, LATENCY_S, error);
    rig->received_s = system_steady_s();
    return rig->source;
}

void rig_simulate(struct rig *rig, struct source *source, bool *output, bool paced)
{
    *rig = (struct rig){.source = source, .paced = paced, .origin_s = system_steady_s()};
    rig->simulated_output = output;
}

bool rig_close(struct rig *rig, struct error *error)
{
    bool released = coil_stop(&rig->coil, error);
    source_close(TAKE(rig->source));
    return released;
}

enum source_result rig_read(struct rig *rig, struct block *block, struct error *error)
{
    if (rig->simulated_output && rig->fresh) {
        rig->fresh = false;
        return SOURCE_AGAIN;
    }
    enum source_result result = source_read(rig->source, block, error);
    if (result != SOURCE_BLOCK)
        return result;
    rig->fresh = true;
    rig->time_s = block->start_s + block->count / rig->source->rate_hz;
    rig->received_s = rig->simulated_output ? rig->origin_s + rig->time_s : system_steady_s();
    for (size_t channel = 0; channel < rig->source->channels; channel++)
        for (size_t i = 0; i < block->count; i++)
            block->samples[channel][i] -= rig->zero[channel];
    return result;
}

bool rig_wait(struct rig *rig, struct error *error)
{
    if (rig->simulated_output) {
        double ahead_s = rig->received_s - system_steady_s();
        if (rig->paced && ahead_s > 0)
            poll(NULL, 0, (int)ceil(ahead_s * 1000));
        return true;
    }
    struct pollfd waited[] = {{.fd = rig->source->fd, .events = POLLIN},
                              {.fd = rig->coil.guard ? rig->coil.fd : -1, .events = POLLIN}};
    poll(waited, COUNT_OF(waited), WAIT_MS);
    return !waited[1].revents || coil_stop(&rig->coil, error);
}

void rig_hold(struct rig *rig, double duration_s)
{
    if (rig->simulated_output)
        *rig->simulated_output = duration_s > 0;
    else if (rig->coil.guard)
        coil_hold_until(&rig->coil, duration_s > 0 ? rig->received_s + duration_s : 0);
}

double rig_silence_s(const struct rig *rig)
{
    return rig->simulated_output ? 0 : system_steady_s() - rig->received_s;
}

bool rig_zero(struct rig *rig, const double limits[RIG_CHANNELS], bool *zeroed, struct error *error)
{
    double sums[RIG_CHANNELS] = {0};
    double squares[RIG_CHANNELS] = {0};
    size_t count = 0;
    size_t channels = rig->source->channels;
    while (count < RIG_ZERO_S * rig->source->rate_hz && !console_interrupted()) {
        struct block block;
        enum source_result result = rig_read(rig, &block, error);
        if (result == SOURCE_FAILED || (result == SOURCE_AGAIN && !rig_wait(rig, error)))
            return false;
        for (size_t i = 0; result == SOURCE_BLOCK && i < block.count; i++, count++) {
            for (size_t channel = 0; channel < channels; channel++) {
                sums[channel] += block.samples[channel][i];
                squares[channel] += block.samples[channel][i] * block.samples[channel][i];
            }
        }
    }
    *zeroed = count > 0;
    for (size_t channel = 0; channel < channels; channel++)
        *zeroed = *zeroed && sqrt(squares[channel] / count) <= limits[channel];
    for (size_t channel = 0; *zeroed && channel < channels; channel++)
        rig->zero[channel] = sums[channel] / count;
    return true;
}
