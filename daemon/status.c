#include "daemon/status.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/daemon.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"

static const double STATE_HOLDS_S = 2 * MINUTE_S; /* a cannula put straight is no change of state */
static const double SENSOR_FAULT_S = 5 * MINUTE_S; /* longer than anyone leans on a tube */
static const double UNUSABLE_FAULT_S = 1 * HOUR_S; /* three phases are lost by then */
static const double LINE_INTERVAL_S = 1;

static const char *const state_words[THERAPY_STATES] = {
    [THERAPY_OFF] = "The machine is off",
    [THERAPY_IDLE] = "Nobody is connected",
    [THERAPY_IN_USE] = "The patient is connected and breathing",
    [THERAPY_UNUSABLE] = "The signal cannot be read",
};

static const char *reason_of(const struct phase *phase)
{
    return phase->reason ? phase_reason_name(phase->reason) : "";
}

static void check_signal(struct daemon *daemon)
{
    const struct status *status = &daemon->status;
    const char *reason = reason_of(&status->phase);
    bool stuck = strcmp(reason, "stuck") == 0;
    bool clipped = strcmp(reason, "clipped") == 0;
    bool unusable = status->phase.state == THERAPY_UNUSABLE;
    if (stuck && status->reason_lasted_s >= SENSOR_FAULT_S)
        fault_report(daemon, FAULT_SENSOR_STUCK, "its reading has not changed for %.0f minutes",
                     status->reason_lasted_s / MINUTE_S);
    if (clipped && status->reason_lasted_s >= SENSOR_FAULT_S)
        fault_report(daemon, FAULT_SENSOR_SATURATED, "for %.0f minutes",
                     status->reason_lasted_s / MINUTE_S);
    if (unusable && !stuck && !clipped && status->state_lasted_s >= UNUSABLE_FAULT_S)
        fault_report(daemon, FAULT_SIGNAL_UNUSABLE, "'%s' for %.0f minutes", reason,
                     status->state_lasted_s / MINUTE_S);
    /* A fault ends when the signal is sound, or when another has taken its place. */
    bool sound = !unusable && !clipped;
    bool settled = sound || status->reason_lasted_s >= SENSOR_FAULT_S;
    if (settled && !stuck)
        fault_clear(daemon, FAULT_SENSOR_STUCK);
    if (settled && !clipped)
        fault_clear(daemon, FAULT_SENSOR_SATURATED);
    if (sound)
        fault_clear(daemon, FAULT_SIGNAL_UNUSABLE);
}

void status_phase(struct daemon *daemon, const struct phase *phase)
{
    struct status *status = &daemon->status;
    bool same_reason = strcmp(reason_of(phase), reason_of(&status->phase)) == 0;
    status->reason_lasted_s = (same_reason ? status->reason_lasted_s : 0) + phase->duration_s;
    status->state_lasted_s =
        (phase->state == status->phase.state ? status->state_lasted_s : 0) + phase->duration_s;
    status->phase = *phase;
    status->phase_end_s = daemon->sampler.origin_s + phase->start_s + phase->duration_s;
    if (!isnan(phase->rate_bpm)) {
        status->rate_bpm = phase->rate_bpm;
        status->rate_s = status->phase_end_s;
    }
    if (status->state_lasted_s >= STATE_HOLDS_S && status->logged_state != (int)phase->state + 1) {
        status->logged_state = (int)phase->state + 1;
        journal_log(EVENT_THERAPY, FIELDS({"STATE", therapy_state_names[phase->state]}), "%s.",
                    state_words[phase->state]);
    }
    check_signal(daemon);
}

bool status_machine_is_off(const struct status *status)
{
    return status->phase.duration_s > 0 && status->phase.state == THERAPY_OFF;
}

static bool has_fresh_phase(const struct daemon *daemon)
{
    return daemon->status.phase.duration_s > 0 &&
           clock_steady_s(&daemon->clock) - daemon->status.phase_end_s <
               3 * daemon->status.phase.duration_s;
}

static void make_line(const struct daemon *daemon, char *line, size_t size)
{
    const struct phase *phase = &daemon->status.phase;
    bool sampling = daemon->sampler.monitor;
    text_copy(line, size,
              !sampling                 ? "No samples"
              : has_fresh_phase(daemon) ? state_words[phase->state]
                                        : "Measuring the first phase");
    if (sampling && has_fresh_phase(daemon) && !isnan(phase->rate_bpm))
        text_append(line, size, ", %.0f/min", phase->rate_bpm);
    if (daemon->archive.episode_open)
        text_append(line, size, "; a breathing-rate alert is open");
    for (enum event fault = FIRST_FAULT; fault < EVENTS; fault++)
        if (fault_is_open(daemon, fault))
            text_append(line, size, "; fault: %s", event_name(fault));
    for (size_t i = 0; i < daemon->dispatch.count; i++)
        if (daemon->dispatch.routes[i].failures)
            text_append(line, size, "; receiver '%s' is down", daemon->config.receivers[i].name);
}

void status_tick(struct daemon *daemon)
{
    struct status *status = &daemon->status;
    double now_s = system_steady_s();
    if (now_s - status->line_s < LINE_INTERVAL_S)
        return;
    status->line_s = now_s;
    char line[sizeof status->line];
    make_line(daemon, line, sizeof line);
    if (strcmp(line, status->line) != 0)
        sd_notifyf(0, "STATUS=%s", line);
    text_copy(status->line, sizeof status->line, line);
}

static json_t *time_json(const struct daemon *daemon, double steady_s)
{
    return json_string(civil_time_text((int64_t)clock_wall_at(&daemon->clock, steady_s)).text);
}

json_t *status_phase_json(const struct daemon *daemon, bool with_waveform)
{
    const struct phase *phase = &daemon->status.phase;
    const struct sampler *sampler = &daemon->sampler;
    if (phase->duration_s == 0)
        return json_null();
    json_t *json = json_pack(
        "{so so so ss so so so so}", "ended", time_json(daemon, daemon->status.phase_end_s),
        "start_s", json_measure(phase->start_s, 3), "duration_s",
        json_measure(phase->duration_s, 3), "state", therapy_state_names[phase->state], "rate_bpm",
        json_measure(phase->rate_bpm, 1), "heart_rate_bpm", json_measure(phase->heart_rate_bpm, 0),
        "quality", json_measure(phase->quality, 2), "reason",
        json_text(phase_reason_name(phase->reason)));
    if (sampler->monitor && sampler->profile->describe)
        sampler->profile->describe(sampler->monitor, json, with_waveform);
    return json;
}

static json_t *source_json(const struct daemon *daemon)
{
    static const char *const kinds[] = {NULL, "sensor", "recording", "simulator"};
    const struct sampler *sampler = &daemon->sampler;
    bool live = sampler->monitor && !daemon->clock.is_virtual;
    return json_pack("{ss sb sb so so sI sI}", "kind", kinds[daemon->config.source], "sampling",
                     sampler->monitor != NULL, "ended", daemon->replay.ended, "description",
                     json_text(live ? sensor_description(sampler->source) : NULL), "rate_hz",
                     json_measure(sampler->monitor ? sampler->source->rate_hz : NAN, 3), "samples",
                     (json_int_t)sampler->samples, "gaps", (json_int_t)sampler->gaps);
}

json_t *status_json(const struct daemon *daemon)
{
    const struct status *status = &daemon->status;
    char line[sizeof status->line];
    make_line(daemon, line, sizeof line);
    json_t *last_rate = status->rate_s > 0
                            ? json_pack("{so so}", "rate_bpm", json_measure(status->rate_bpm, 1),
                                        "time", time_json(daemon, status->rate_s))
                            : json_null();
    const struct concentrator *concentrator = &daemon->concentrator;
    json_t *json = json_pack("{ss ss}", "version", BREATHD_VERSION, "profile",
                             profile_names[daemon->config.profile]);
    json_put(json, "summary", json_text(line));
    json_put(json, "uptime_s", json_integer((json_int_t)(system_steady_s() - status->started_s)));
    json_put(json, "time", time_json(daemon, clock_steady_s(&daemon->clock)));
    json_put(json, "clock_trusted", json_boolean(daemon->clock.trusted));
    json_put(json, "database_in_memory", json_boolean(daemon->archive.in_memory));
    json_put(json, "held_back", json_integer((json_int_t)held_count(&daemon->recorder.held)));
    json_put(json, "lamp_on", json_boolean(concentrator->lamp_on));
    json_put(json, "source", source_json(daemon));
    json_put(json, "phase", status_phase_json(daemon, false));
    json_put(json, "last_rate", last_rate);
    json_put(json, "concentrator", concentrator_json(concentrator));
    json_put(json, "modbus_failure",
             json_text(!concentrator->has_reading && concentrator->silence.text[0]
                           ? concentrator->silence.text
                           : NULL));
    json_put(json, "faults", faults_json(daemon));
    json_put(json, "receivers", dispatch_json(daemon));
    return json;
}
