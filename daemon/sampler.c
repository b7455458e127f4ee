#include "daemon/sampler.h"

#include "daemon/daemon.h"
#include "daemon/replay.h"
#include "daemon/stream.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"

static const double LATENCY_S = 1; /* one wake-up a second, and still live enough to watch */
static const double REOPEN_S = 2;

void sampler_phase(struct daemon *daemon, const struct phase *phase)
{
    recorder_add(daemon,
                 &(struct observation){OBSERVED_PHASE, daemon->sampler.origin_s + phase->start_s,
                                       .phase = *phase});
    status_phase(daemon, phase);
    stream_phase(daemon);
}

void sampler_pap_report(struct daemon *daemon, const struct pap_report *report, bool night)
{
    struct observation observation = {night ? OBSERVED_PAP_NIGHT : OBSERVED_PAP_INTERVAL,
                                      clock_steady_s(&daemon->clock), .report = *report};
    observation.report.start_s += daemon->sampler.origin_s;
    observation.report.end_s += daemon->sampler.origin_s;
    recorder_add(daemon, &observation);
}

double sampler_wall_s(const struct daemon *daemon, double time_s)
{
    return clock_wall_at(&daemon->clock, daemon->sampler.origin_s + time_s);
}

static bool start_monitor(struct daemon *daemon, struct error *error)
{
    struct sampler *sampler = &daemon->sampler;
    if (!daemon->clock.is_virtual)
        sampler->origin_s = sampler->source->origin_s;
    if (!(sampler->monitor = sampler->profile->start(daemon, sampler->source, error)))
        return false;
    fault_clear(daemon, FAULT_SENSOR_LOST);
    sampler->announced = false;
    return true;
}

static bool take_block(struct daemon *daemon, struct error *error)
{
    struct sampler *sampler = &daemon->sampler;
    const struct block *block = &sampler->block;
    if (!sampler->monitor && !start_monitor(daemon, error))
        return false;
    daemon->clock.virtual_s =
        sampler->origin_s + block->start_s + (double)block->count / sampler->source->rate_hz;
    sampler->samples += block->count;
    sampler->gaps += block->gap_before;
    stream_block(daemon, block);
    sampler->profile->feed(sampler->monitor, block);
    return true;
}

enum source_result sampler_read(struct daemon *daemon, struct error *error)
{
    enum source_result result = source_read(daemon->sampler.source, &daemon->sampler.block, error);
    return result == SOURCE_BLOCK && !take_block(daemon, error) ? SOURCE_FAILED : result;
}

static void lose_sensor(struct daemon *daemon, const struct error *cause)
{
    sampler_stop(daemon);
    fault_report(daemon, FAULT_SENSOR_LOST, "%s", cause->text);
    daemon->sampler.retry_s = system_steady_s() + REOPEN_S;
}

static int on_sensor(sd_event_source *source, int fd, uint32_t events, void *daemon)
{
    (void)source, (void)fd, (void)events;
    struct error error;
    enum source_result result;
    while ((result = sampler_read(daemon, &error)) == SOURCE_BLOCK)
        continue;
    if (result != SOURCE_AGAIN)
        lose_sensor(daemon, &error);
    return 0;
}

static void open_sensor(struct daemon *daemon)
{
    struct sampler *sampler = &daemon->sampler;
    struct error error;
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count = config_sensor_roles(&daemon->config, roles, &error);
    sampler->source = sensor_open(&daemon->config.sensor, roles, count, LATENCY_S, &error);
    if (!sampler->source ||
        !daemon_watch(daemon, &sampler->watch, sampler->source->fd, on_sensor, daemon, &error))
        lose_sensor(daemon, &error);
}

void sampler_tick(struct daemon *daemon)
{
    struct sampler *sampler = &daemon->sampler;
    if (daemon->clock.is_virtual)
        return;
    if (!sampler->source && system_steady_s() >= sampler->retry_s)
        open_sensor(daemon);
    /* Not before the fault has ended, or a loose wire would fill the journal. */
    if (sampler->monitor && !sampler->announced && !fault_is_open(daemon, FAULT_SENSOR_LOST)) {
        journal_log(EVENT_SAMPLING, NULL, "Reading %s.", sensor_description(sampler->source));
        sampler->announced = true;
    }
}

bool sampler_start(struct daemon *daemon, struct error *error)
{
    static const struct profile *const profiles[] = {&oxygen_profile, &pap_profile, &belts_profile};
    daemon->sampler.profile = profiles[daemon->config.profile];
    daemon->sampler.retry_s = 0;
    return !daemon->clock.is_virtual || replay_open(daemon, error);
}

void sampler_stop(struct daemon *daemon)
{
    struct sampler *sampler = &daemon->sampler;
    if (sampler->monitor)
        sampler->profile->stop(sampler->monitor);
    sampler->monitor = NULL;
    sampler->watch = sd_event_source_disable_unref(sampler->watch);
    source_close(TAKE(sampler->source));
}
