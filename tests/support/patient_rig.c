#include "tests/support/patient_rig.h"

#include <check.h>
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "config/load.h"
#include "daemon/patient_settings.h"
#include "patient/identity.h"
#include "sql/sql.h"
#include "storage/open.h"
#include "storage/outbox.h"

static const double START_S = 1767225600;

static void start(struct patient_rig *rig, struct store *store, struct patient_time now)
{
    rig->patient = (struct patient){store, patient_settings_of(&rig->config), now};
    rig->recorder = (struct recorder){&rig->patient};
    faults_start(&rig->patient);
    recorder_start(&rig->recorder);
    identity_check_patient(&rig->patient);
}

struct patient_rig *patient_rig_new(const char *yaml)
{
    struct patient_rig *rig = memory_new(1, sizeof *rig);
    char text[2048];
    snprintf(
        text, sizeof text,
        "receivers: [{url: 'https://ward.invalid/', topics: [clinical, technical, summary]}]\n%s",
        yaml);
    struct error error = {""};
    ck_assert_msg(config_parse(&rig->config, "/rig.yaml", text, strlen(text), &error) &&
                      civil_use_zone(*rig->config.timezone ? rig->config.timezone : "UTC", &error),
                  "%s", error.text);
    rig->config.source = SOURCE_SENSOR;
    rig->phase_s = 10 * MINUTE_S;
    rig->true_offset_s = START_S - 1000;
    struct store *store = store_open_in_memory("", &error);
    sql_keep_statements(store); /* parsing them again would take most of a test's time */
    start(rig, store, (struct patient_time){1000, rig->true_offset_s, true, "boot"});
    return rig;
}

static void stop(struct patient_rig *rig)
{
    recorder_stop(&rig->recorder);
    for (size_t i = 0; i < rig->patient.events.count; i++)
        ck_assert_pstr_eq(strstr(rig->patient.events.entries[i].text, "could not be stored"), NULL);
    free(rig->patient.events.entries);
}

void patient_rig_free(struct patient_rig *rig)
{
    stop(rig);
    store_close(rig->patient.store);
    free(rig);
}

void patient_rig_live(struct patient_rig *rig, double hours, enum therapy_state state,
                      double rate_bpm)
{
    struct phase phase = {.duration_s = rig->phase_s,
                          .state = state,
                          .rate_bpm = rate_bpm,
                          .heart_rate_bpm = NAN,
                          .quality = 1};
    for (long left = lround(hours * HOUR_S / rig->phase_s); left > 0; left--) {
        struct observation observation = {OBSERVED_PHASE, rig->patient.now.steady_s,
                                          .phase = phase};
        rig->patient.now.steady_s += rig->phase_s;
        recorder_add(&rig->recorder, &observation);
        faults_tick(&rig->patient);
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
    }
}

void patient_rig_breathe(struct patient_rig *rig, double days, double rate_bpm)
{
    patient_rig_live(rig, 24 * days, THERAPY_IN_USE, rate_bpm);
}

void patient_rig_restart(struct patient_rig *rig, double off_hours)
{
    stop(rig);
    struct patient_time now = rig->patient.now;
    now.steady_s += off_hours * HOUR_S;
    start(rig, rig->patient.store, now);
    recorder_resume(&rig->recorder);
}

void patient_rig_cut_power(struct patient_rig *rig, double off_hours)
{
    rig->true_offset_s += rig->patient.now.steady_s + off_hours * HOUR_S;
    struct patient_time now = {0};
    snprintf(now.boot_id, sizeof now.boot_id, "boot at %.0f", rig->true_offset_s);
    recorder_forget(&rig->recorder);
    stop(rig);
    start(rig, rig->patient.store, now);
}

void patient_rig_set_clock(struct patient_rig *rig)
{
    rig->patient.now.offset_s = rig->true_offset_s;
    rig->patient.now.trusted = true;
    recorder_resume(&rig->recorder);
    do
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
    while (pending_count(&rig->recorder.pending) > 0 &&
           !fault_is_open(&rig->patient, FAULT_PATIENT_CHANGED));
}

json_t *patient_rig_messages(struct patient_rig *rig, const char *type)
{
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_list(rig->patient.store, true, &count);
    json_t *messages = json_array();
    for (size_t i = 0; i < count; i++) {
        if (strncmp(entries[i].type, type, strlen(type)) != 0)
            continue;
        AUTO(free) char *body = outbox_body(rig->patient.store, entries[i].serial);
        json_array_append_new(messages, json_loads(body, 0, NULL));
    }
    return messages;
}
