#include "daemon/sampler.h"

#include <math.h>

#include "base/civil.h"
#include "daemon/journal.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"
#include "patient/setups.h"

static const double LATENCY_S = 1; /* one wake-up a second, and still live enough to watch */
static const double REOPEN_S = 2;
/* Longer than a frozen ADC rests and a silent one is waited for, so only a driver that hangs. */
static const double HUNG_S = 20;
/* Ticks come more often. After a longer stall of the loop itself, samples are waiting. */
static const double LONGEST_TICK_S = 2;

/* Three times what setup needs. One left waiting at a question must not end the monitoring. */
static const double MAX_LOAN_S = 30 * MINUTE_S;

static void record_phase(struct sampler *sampler, const struct phase *phase, double start_s)
{
    const struct profile *profile = sampler->profile;
    struct oxygen_view view = {0};
    if (profile->oxygen_view)
        view = profile->oxygen_view(sampler->monitor);
    recorder_add(sampler->recorder,
                 &(struct observation){OBSERVED_PHASE, start_s, .phase = *phase,
                                       .ripple_from_flow = view.ripple_from_flow});
    oxygen_flow_add_phase(&sampler->flow, phase, profile->oxygen_view ? &view : NULL);
    if (phase->state == THERAPY_IN_USE && !isnan(sampler->flow.l_min))
        recorder_add(sampler->recorder,
                     &(struct observation){OBSERVED_READING, start_s,
                                           .readings = {1, {{SIGNAL_FLOW, sampler->flow.l_min}}}});
}

static void on_phase(const struct phase *measured, void *context)
{
    struct sampler *sampler = context;
    const struct channel_settings *signal = &sampler->config->sensor.channels[ROLE_SIGNAL];
    double start_s = sampler->origin_s + measured->start_s;
    sampler->latest.end_s = start_s + measured->duration_s;
    sampler->latest.level_pa =
        sampler->config->source == SOURCE_SENSOR && sampler->profile->oxygen_view
            ? tube_tally_mean_pa(&sampler->flow.tally)
            : NAN;
    struct phase phase = signal_faults_check_rest(*measured, signal, sampler->latest.level_pa);
    record_phase(sampler, &phase, start_s);
    signal_faults_add_phase(&sampler->latest, sampler->recorder->patient, &phase, signal);
    sampler->on_news(NULL, sampler->context);
}

static void on_pap_report(const struct pap_report *report, bool night, void *context)
{
    struct sampler *sampler = context;
    struct observation observation = {night ? OBSERVED_PAP_NIGHT : OBSERVED_PAP_INTERVAL,
                                      sampler->recorder->patient->now.steady_s, .report = *report};
    observation.report.start_s += sampler->origin_s;
    observation.report.end_s += sampler->origin_s;
    recorder_add(sampler->recorder, &observation);
}

static double wall_s(double time_s, void *context)
{
    const struct sampler *sampler = context;
    return patient_wall_s(sampler->recorder->patient, sampler->origin_s + time_s);
}

static bool start_monitor(struct sampler *sampler, struct error *error)
{
    if (sampler->config->source == SOURCE_SENSOR)
        sampler->origin_s = sampler->source->origin_s;
    struct profile_listener listener = {on_phase, on_pap_report, wall_s, sampler,
                                        sampler->recorder->patient};
    if (!(sampler->monitor =
              sampler->profile->start(sampler->config, listener, sampler->source, error)))
        return false;
    sampler->announced = false;
    sampler->flow.tally = (struct tube_tally){0};
    return true;
}

static bool take_block(struct sampler *sampler, struct error *error)
{
    const struct block *block = &sampler->block;
    if (!sampler->monitor && !start_monitor(sampler, error))
        return false;
    fault_clear(sampler->recorder->patient, FAULT_SENSOR_LOST);
    sampler->waited_s = 0;
    bool is_live = sampler->config->source == SOURCE_SENSOR;
    if (!is_live)
        sampler->recorder->patient->now.steady_s =
            sampler->origin_s + block->start_s + (double)block->count / sampler->source->rate_hz;
    if (sampler->profile->oxygen_view)
        oxygen_flow_add_block(&sampler->flow, block, sampler->source->channels,
                              is_live ? sensor_flow_failure(sampler->source) : NULL);
    sampler->samples += block->count;
    sampler->gaps += block->gap_before;
    sampler->on_news(block, sampler->context);
    sampler->profile->feed(sampler->monitor, block);
    return true;
}

enum source_result sampler_read(struct sampler *sampler, struct error *error)
{
    enum source_result result = source_read(sampler->source, &sampler->block, error);
    return result == SOURCE_BLOCK && !take_block(sampler, error) ? SOURCE_FAILED : result;
}

static void lose_sensor(struct sampler *sampler, const struct error *cause)
{
    sampler_stop(sampler);
    fault_report(sampler->recorder->patient, FAULT_SENSOR_LOST, "%s", cause->text);
    sampler->retry_s = system_steady_s() + REOPEN_S;
}

static int on_sensor(sd_event_source *source, int fd, uint32_t events, void *sampler)
{
    (void)source, (void)fd, (void)events;
    struct error error;
    enum source_result result;
    while ((result = sampler_read(sampler, &error)) == SOURCE_BLOCK)
        continue;
    if (result != SOURCE_AGAIN)
        lose_sensor(sampler, &error);
    return 0;
}

static void open_sensor(struct sampler *sampler)
{
    struct error error;
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count = config_sensor_roles(sampler->config, roles, &error);
    sampler->source = sensor_open(&sampler->config->sensor, roles, count, LATENCY_S, &error);
    if (!sampler->source || !loop_watch(sampler->loop, &sampler->watch, sampler->source->fd,
                                        on_sensor, sampler, &error))
        lose_sensor(sampler, &error);
}

json_t *sampler_lend(struct sampler *sampler, bool *borrowing)
{
    if (sampler->config->source != SOURCE_SENSOR)
        return json_pack("{ss}", "error",
                         "breathd is playing a recording or a simulation; stop it");
    sampler_stop(sampler);
    *borrowing = true;
    sampler->lent = borrowing;
    sampler->lent_until_s = system_steady_s() + MAX_LOAN_S;
    journal_log(EVENT_ACTION, FIELDS({"ACTION", "lend_sensor"}),
                "Monitoring pauses while breathctl setup has the sensor.");
    return json_object();
}

bool sampler_take_tubing(struct sampler *sampler, const struct tubing_memory *memory,
                         struct error *error)
{
    if (sampler->config->source != SOURCE_SENSOR)
        return FAIL(error, "breathd is playing a recording or a simulation; stop it");
    sampler_stop(sampler);
    return setups_keep_tubing(sampler->recorder->patient, memory) ||
           FAIL(error, "the database did not take it; see breathctl doctor");
}

bool sampler_is_lent(const struct sampler *sampler)
{
    return sampler->lent && *sampler->lent && system_steady_s() < sampler->lent_until_s;
}

/* It stays open: each new try would leave one more thread stuck in the driver. */
static void watch_for_hang(struct sampler *sampler)
{
    double now_s = system_steady_s();
    sampler->waited_s += fmin(now_s - sampler->ticked_s, LONGEST_TICK_S);
    sampler->ticked_s = now_s;
    if (sampler->waited_s >= HUNG_S)
        fault_report(sampler->recorder->patient, FAULT_SENSOR_LOST,
                     "its driver does not answer; check its wiring, and restart the gateway");
}

void sampler_tick(struct sampler *sampler)
{
    if (sampler->config->source != SOURCE_SENSOR || sampler_is_lent(sampler))
        return;
    if (!sampler->source && system_steady_s() >= sampler->retry_s)
        open_sensor(sampler);
    if (sampler->source)
        watch_for_hang(sampler);
    /* Not before the fault has ended, or a loose wire would fill the journal. */
    if (sampler->monitor && !sampler->announced &&
        !fault_is_open(sampler->recorder->patient, FAULT_SENSOR_LOST)) {
        journal_log(EVENT_SAMPLING, NULL, "Reading %s.", sensor_description(sampler->source));
        sampler->announced = true;
    }
}

void sampler_start(struct sampler *sampler)
{
    static const struct profile *const profiles[] = {&oxygen_profile, &pap_profile, &belts_profile};
    sampler->profile = profiles[sampler->config->profile];
    sampler->retry_s = 0;
}

void sampler_stop(struct sampler *sampler)
{
    if (sampler->monitor)
        sampler->profile->stop(sampler->monitor);
    sampler->monitor = NULL;
    sampler->waited_s = 0;
    sampler->watch = sd_event_source_disable_unref(sampler->watch);
    source_close(TAKE(sampler->source));
}

json_t *sampler_time_json(const struct sampler *sampler, double steady_s)
{
    return json_string(
        civil_time_text((int64_t)patient_wall_s(sampler->recorder->patient, steady_s)).text);
}

json_t *sampler_phase_json(const struct sampler *sampler, bool with_waveform)
{
    const struct phase *phase = &sampler->latest.phase;
    if (phase->duration_s == 0)
        return json_null();
    json_t *json = json_pack(
        "{so so so ss so so so so}", "ended", sampler_time_json(sampler, sampler->latest.end_s),
        "start_s", json_measure(phase->start_s, 3), "duration_s",
        json_measure(phase->duration_s, 3), "state", therapy_state_names[phase->state], "rate_bpm",
        json_measure(phase->rate_bpm, 1), "heart_rate_bpm", json_measure(phase->heart_rate_bpm, 0),
        "quality", json_measure(phase->quality, 2), "reason",
        json_text(phase_reason_name(phase->reason)));
    if (sampler->monitor && sampler->config->source == SOURCE_SENSOR)
        json_put(json, "needs_filter", json_boolean(sensor_needs_filter(sampler->source)));
    json_put(json, "level_pa", json_measure(sampler->latest.level_pa, 2));
    oxygen_flow_describe(&sampler->flow, json);
    if (sampler->monitor && sampler->profile->describe)
        sampler->profile->describe(sampler->monitor, json, with_waveform);
    return json;
}
