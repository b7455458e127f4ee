#include "daemon/status.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/text.h"
#include "daemon/state.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"
#include "trend/words.h"
#include "uplink/message/status.h"

static const double LINE_INTERVAL_S = 1;

static bool is_sampling(const struct daemon *daemon)
{
    return daemon->sampler.monitor && !daemon->patient.faults[FAULT_SENSOR_LOST].present;
}

static bool has_current_phase(const struct daemon *daemon)
{
    return is_sampling(daemon) &&
           latest_phase_is_fresh(&daemon->sampler.latest, daemon->patient.now.steady_s);
}

static void make_line(const struct daemon *daemon, const struct patient_status *status, char *line,
                      size_t size)
{
    const struct phase *phase = &daemon->sampler.latest.phase;
    bool is_current = has_current_phase(daemon);
    text_copy(line, size,
              is_current            ? therapy_state_words[phase->state]
              : is_sampling(daemon) ? "Measuring the first phase"
                                    : "No samples");
    if (sampler_is_lent(&daemon->sampler))
        text_append(line, size, ", since breathctl setup has the sensor");
    if (is_current && !isnan(phase->rate_bpm))
        text_append(line, size, ", %.0f/min", phase->rate_bpm);
    text_append(line, size, "; %s", words_in_sentence(status->headline).text);
    for (enum notice_kind fault = 0; fault < NOTICE_KINDS; fault++)
        if (fault_is_open(&daemon->patient, fault))
            text_append(line, size, "; fault: %s", notice_types[fault].key);
    for (size_t i = 0; i < daemon->dispatch.count; i++)
        if (daemon->dispatch.routes[i].failures)
            text_append(line, size, "; receiver '%s' is down", daemon->config.receivers[i].name);
}

void status_tick(struct daemon *daemon)
{
    double now_s = system_steady_s();
    if (now_s - daemon->status_line_s < LINE_INTERVAL_S)
        return;
    daemon->status_line_s = now_s;
    char line[sizeof daemon->status_line];
    make_line(daemon, patient_status_cached(&daemon->patient, &daemon->status), line, sizeof line);
    if (strcmp(line, daemon->status_line) != 0)
        sd_notifyf(0, "STATUS=%s", line);
    text_copy(daemon->status_line, sizeof daemon->status_line, line);
}

static json_t *source_json(const struct daemon *daemon)
{
    const struct sampler *sampler = &daemon->sampler;
    bool live = sampler->monitor && !daemon->patient.settings.is_replay;
    return json_pack("{ss sb sb sb so so sI sI}", "kind", source_kind_names[daemon->config.source],
                     "sampling", is_sampling(daemon), "lent", sampler_is_lent(sampler), "ended",
                     daemon->replay.ended, "description",
                     json_text(live ? sensor_description(sampler->source) : NULL), "rate_hz",
                     json_measure(sampler->monitor ? sampler->source->rate_hz : NAN, 3), "samples",
                     (json_int_t)sampler->samples, "gaps", (json_int_t)sampler->gaps);
}

json_t *status_json(const struct daemon *daemon)
{
    char line[sizeof daemon->status_line];
    struct patient_status status = patient_status_load(&daemon->patient);
    make_line(daemon, &status, line, sizeof line);
    json_t *last_rate =
        daemon->sampler.latest.rate_s > 0
            ? json_pack("{so so}", "rate_bpm", json_measure(daemon->sampler.latest.rate_bpm, 1),
                        "time", sampler_time_json(&daemon->sampler, daemon->sampler.latest.rate_s))
            : json_null();
    const struct concentrator *concentrator = &daemon->concentrator;
    json_t *json = json_pack("{ss ss}", "version", BREATHD_VERSION, "profile",
                             profile_names[daemon->config.profile]);
    json_put(json, "summary", json_text(line));
    json_put(json, "status", message_status_json(&status));
    json_put(json, "uptime_s", json_integer((json_int_t)(system_steady_s() - daemon->started_s)));
    json_put(json, "time", sampler_time_json(&daemon->sampler, daemon->patient.now.steady_s));
    json_put(json, "clock_trusted", json_boolean(daemon->patient.now.trusted));
    json_put(json, "database_in_memory", json_boolean(daemon->database.in_memory));
    json_put(json, "held_back", json_integer((json_int_t)pending_count(&daemon->recorder.pending)));
    json_put(json, "lamp_on", json_boolean(daemon->lamp.on));
    json_put(json, "source", source_json(daemon));
    json_put(json, "phase", sampler_phase_json(&daemon->sampler, false));
    json_put(json, "phase_outdated", json_boolean(!has_current_phase(daemon)));
    json_put(json, "last_rate", last_rate);
    json_put(json, "concentrator",
             concentrator->has_reading ? json_concentrator(&concentrator->reading) : json_null());
    json_put(json, "modbus_failure",
             json_text(!concentrator->has_reading && concentrator->silence.text[0]
                           ? concentrator->silence.text
                           : NULL));
    json_put(json, "oximeter", oximeter_json(&daemon->oximeter));
    json_put(json, "faults", faults_json(&daemon->patient));
    json_put(json, "receivers", dispatch_json(&daemon->dispatch));
    return json;
}
