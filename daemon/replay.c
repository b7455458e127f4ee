#include "daemon/replay.h"

#include <math.h>

#include "base/civil.h"
#include "daemon/journal.h"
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

static bool open_recording(struct replay *replay, struct error *error)
{
    const struct replay_settings *settings = &replay->config->recording;
    struct recording_options options = options_of(settings, replay);
    AUTO(recording_close)
    struct recording *recording = recording_open(settings->file, &options, error);
    struct sampler *sampler = replay->sampler;
    if (!recording ||
        !(sampler->source = sampler->profile->select(recording, replay->config, error)))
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

static void end(struct replay *replay, const struct error *failure)
{
    sampler_stop(replay->sampler);
    recorder_tick(replay->sampler->recorder, -1); /* the last sample of a day ends its last slot */
    dispatch_hurry(replay->dispatch);
    replay->ended = true;
    replay->failed = failure;
    struct patient *patient = replay->sampler->recorder->patient;
    if (failure)
        events_add(&patient->events, EVENT_CANNOT_START, NULL, "Cannot read on: %s.",
                   failure->text);
    else
        events_add(&patient->events, EVENT_SOURCE_ENDED, NULL, "The samples end at %s.",
                   civil_time_text(llround(patient->now.steady_s)).text);
}

/* Gives the readings of the block that was just read, each at its own time. */
static void read_oximeter(struct replay *replay)
{
    struct recorder *recorder = replay->sampler->recorder;
    struct patient *patient = recorder->patient;
    double now_s = patient->now.steady_s, origin_s = replay->sampler->origin_s;
    /* A simulation that is run again is behind the record until it gets to where it was stopped. */
    bool is_behind = now_s + SLOT_GRACE_S < patient->open.until_s;
    for (; origin_s + (double)replay->oximeter_due_s < now_s;
         replay->oximeter_due_s += SIMULATED_OXIMETER_INTERVAL_S) {
        double spo2_percent, pulse_bpm;
        double time_s = (double)replay->oximeter_due_s;
        patient->now.steady_s = origin_s + time_s;
        if (simulated_oximeter_read(&replay->oximeter, time_s, &spo2_percent, &pulse_bpm) &&
            !is_behind)
            recorder_add_oximetry(recorder, spo2_percent, pulse_bpm);
    }
    patient->now.steady_s = now_s;
}

static int on_turn(sd_event_source *timer, uint64_t due_us, void *context)
{
    struct replay *replay = context;
    const struct patient_time *now = &replay->sampler->recorder->patient->now;
    double before_s = now->steady_s;
    struct error error;
    enum source_result result = sampler_read(replay->sampler, &error);
    if (result != SOURCE_BLOCK) {
        end(replay, result == SOURCE_FAILED ? &error : NULL);
        return 0;
    }
    if (replay->oximeter.settings.fitted)
        read_oximeter(replay);
    double wait_s = replay->speed > 0 ? (now->steady_s - before_s) / replay->speed : 0;
    sd_event_source_set_time(timer, due_us + (uint64_t)(wait_s * 1e6));
    return sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

bool replay_open(struct replay *replay, struct error *error)
{
    struct sampler *sampler = replay->sampler;
    if (replay->config->source == SOURCE_SIMULATOR) {
        sampler->source = sampler->profile->simulate(replay->config);
        sampler->origin_s = replay->config->simulator.start_s;
        simulated_oximeter_init(&replay->oximeter, &replay->config->simulator);
    } else if (!open_recording(replay, error)) {
        return false;
    }
    sampler->recorder->patient->now.steady_s = sampler->origin_s;
    int result = sd_event_add_time_relative(replay->sampler->loop, &sampler->watch, CLOCK_MONOTONIC,
                                            0, 1, on_turn, replay);
    if (result >= 0) /* or it would starve the receivers and the control socket */
        result = sd_event_source_set_priority(sampler->watch, SD_EVENT_PRIORITY_IDLE);
    return loop_succeeded(result, error);
}

void replay_tick(struct replay *replay)
{
    if (replay->ended && !replay->stay && !dispatch_is_busy(replay->dispatch))
        sd_event_exit(replay->sampler->loop, replay->failed ? EXIT_FAILURE : EXIT_SUCCESS);
}
