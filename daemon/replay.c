#include "daemon/replay.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "daemon/daemon.h"
#include "hal/system_clock.h"

static bool check_rate(const struct source *source, const char *file, struct error *error)
{
    /* A rate worked out from rounded times may be a hair under 10 Hz. */
    if (source->rate_hz < OXYGEN_MIN_SAMPLE_RATE_HZ * 0.999 ||
        source->rate_hz > OXYGEN_MAX_SAMPLE_RATE_HZ)
        return FAIL(error, "%s: sampled at %.4g Hz; breathd needs %d to %d Hz", file,
                    source->rate_hz, OXYGEN_MIN_SAMPLE_RATE_HZ, OXYGEN_MAX_SAMPLE_RATE_HZ);
    return true;
}

static struct recording_options options_of(const struct replay_settings *settings,
                                           struct replay *replay)
{
    for (size_t i = 0; i < BLOCK_MAX_CHANNELS; i++) {
        replay->labels[i] = settings->channels[i];
        replay->units[i] = settings->units[i];
    }
    return (struct recording_options){
        .channels = replay->labels,
        .channel_count = settings->channel_count,
        .units = replay->units,
        .unit_count = settings->unit_count,
        .time_column = settings->time_column[0] ? settings->time_column : NULL,
        .time_unit = settings->time_unit[0] ? settings->time_unit : NULL,
        .sample_rate_hz = settings->sample_rate_hz,
        .date_order = settings->date_order,
    };
}

static bool open_recording(struct daemon *daemon, struct error *error)
{
    const struct replay_settings *settings = &daemon->config.recording;
    struct recording_options options = options_of(settings, &daemon->replay);
    AUTO(recording_close)
    struct recording *recording = recording_open(settings->file, &options, error);
    struct sampler *sampler = &daemon->sampler;
    if (!recording ||
        !(sampler->source = sampler->profile->select(recording, &daemon->config, error)))
        return false;
    const struct recording_info *info = recording_info(TAKE(recording)); /* the source's now */
    if (info->assumed[0])
        journal_log(EVENT_SAMPLING, NULL, "Reading %s: %s.", info->name, info->assumed);
    double dated_s = info->start_s;
    sampler->origin_s = !isnan(settings->start_s) ? settings->start_s
                        : dated_s > DAY_S         ? dated_s
                                                  : floor(system_wall_s());
    return check_rate(sampler->source, settings->file, error);
}

static void end(struct daemon *daemon, const struct error *failure)
{
    sampler_stop(daemon);
    recorder_tick(daemon, -1); /* the last sample of a day ends its last slot */
    dispatch_hurry(&daemon->dispatch);
    daemon->replay.ended = true;
    daemon->replay.failed = failure;
    if (failure)
        journal_log(EVENT_CANNOT_START, NULL, "Cannot read on: %s.", failure->text);
    else
        journal_log(EVENT_SOURCE_ENDED, NULL, "The samples end at %s.",
                    civil_time_text(llround(daemon->clock.virtual_s)).text);
}

static int on_turn(sd_event_source *timer, uint64_t due_us, void *context)
{
    struct daemon *daemon = context;
    double before_s = daemon->clock.virtual_s;
    struct error error;
    enum source_result result = sampler_read(daemon, &error);
    if (result != SOURCE_BLOCK) {
        end(daemon, result == SOURCE_FAILED ? &error : NULL);
        return 0;
    }
    double wait_s =
        daemon->replay.speed > 0 ? (daemon->clock.virtual_s - before_s) / daemon->replay.speed : 0;
    sd_event_source_set_time(timer, due_us + (uint64_t)(wait_s * 1e6));
    return sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

bool replay_open(struct daemon *daemon, struct error *error)
{
    struct sampler *sampler = &daemon->sampler;
    if (daemon->config.source == SOURCE_SIMULATOR) {
        sampler->source = sampler->profile->simulate(&daemon->config);
        sampler->origin_s = daemon->config.simulator.start_s;
    } else if (!open_recording(daemon, error)) {
        return false;
    }
    daemon->clock.virtual_s = sampler->origin_s;
    int result = sd_event_add_time_relative(daemon->loop, &sampler->watch, CLOCK_MONOTONIC, 0, 1,
                                            on_turn, daemon);
    if (result >= 0) /* or it would starve the receivers and the control socket */
        result = sd_event_source_set_priority(sampler->watch, SD_EVENT_PRIORITY_IDLE);
    return result >= 0 || FAIL(error, "cannot set a timer: %s", strerror(-result));
}

void replay_tick(struct daemon *daemon)
{
    const struct replay *replay = &daemon->replay;
    if (replay->ended && !replay->stay && !dispatch_is_busy(&daemon->dispatch))
        sd_event_exit(daemon->loop, replay->failed ? EXIT_FAILURE : EXIT_SUCCESS);
}
