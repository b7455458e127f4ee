/*
 * Builds the messages that docs/schema/ describes. Each builder returns a new reference, reads no
 * clock, and gives the same event the same "id" however often it is asked. Every message also has
 * a "type", a "topic" and a "sentence"; the sentence never names the patient, so it may be logged.
 * Dump a message with JSON_DIGITS.
 */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"
#include "base/settings/identity.h"
#include "base/uuid.h"
#include "trend/hours.h"
#include "trend/patient_status.h"
#include "uplink/json.h"

enum {
    MESSAGE_EVIDENCE_DAYS = 14,
    /* A message's sequence is at least its Unix time, times this. */
    MESSAGE_SEQUENCE_PER_S = 1000,
};

struct sender {
    const struct identity_settings *identity;
    const char *id_seed; /* ids derive from it; it differs between patients and between gateways */
    int64_t now_s;
    double prescribed_h; /* hours of therapy a day; 0 or NAN if none are prescribed */

    /* Random text, made once for each patient, which gives monitoring_id. NULL for `id_seed`. */
    const char *patient_seed;

    enum source_kind source;
    bool hours_are_default; /* nobody has prescribed `prescribed_h` */
    bool time_in_doubt;     /* the clock is not trusted, so `now_s` may be too early */
};

/*
 * What ids derive from. Gateways that were cloned from one image share a record's own seed, so this
 * differs with the gateway and the patient too, and each time that the clock was turned back.
 */
static inline struct uuid seed_of_ids(const char *record_seed, int rewinds,
                                      const struct identity_settings *identity)
{
    const char *person = identity->patient_id[0] ? identity->patient_id : identity->patient_label;
    struct uuid patient = uuid_named("%s\n%s", identity->patient_system, person);
    return uuid_named("%s/%d/%s/%s", record_seed, rewinds, patient.text, identity->gateway_id);
}

/* What every message calls the patient, whatever their identifier. */
struct uuid message_monitoring_id(const struct sender *sender);

/* The last MESSAGE_EVIDENCE_DAYS days, oldest first, up to the slot just judged. Gaps are fine. */
struct evidence {
    const struct slot *slots;
    size_t slot_count;
    const struct verdict *verdicts;
    size_t verdict_count;
    bool counts_outages_as_off; /* see trend/power.h */
};

/* Of any but a new patient or limits. `serial` differs from one action to the next. */
MUST_CHECK json_t *message_action(const struct sender *sender, const struct action *action,
                                  int64_t serial);

/* The same for a change of limits. `limits` are those now in force. */
MUST_CHECK json_t *message_limits(const struct sender *sender, const struct action *action,
                                  struct rate_limits limits, int64_t serial);

/* Some hours of measuring, of which it is only known that they lie between two times. */
struct undated_stretch {
    double rate_bpm, usual_bpm;       /* the usual rate may be NAN */
    double measured_s;                /* with a rate */
    double not_before_s, not_after_s; /* Unix time; the first may be NAN */
};

/* Oldest first, and at least one. */
MUST_CHECK json_t *message_undated_rates(const struct sender *sender,
                                         const struct undated_stretch *stretches, size_t count);

/* Adds the HTML report. Only receivers that ask for it will get it. */
void message_attach_report(json_t *message, const char *html);

/* `key` is any text that differs from one test to the next. */
MUST_CHECK json_t *message_test(const struct sender *sender, const char *key);

struct slot_summary {
    const struct slot *slot;
    const struct verdict *verdict;
    const struct episode *episode;       /* open or not */
    const struct notices *notices;       /* NULL if they are no longer known, as in an export */
    int64_t next_due_s;                  /* by when the next summary will have been sent */
    const struct patient_status *status; /* NULL if it is no longer known, as in an export */
    const struct slot *counted;     /* the slot as its hours of use are counted; NULL for `slot` */
    const struct span_hours *hours; /* NULL if they are no longer known, as in an export */
};

MUST_CHECK json_t *message_slot_summary(const struct sender *sender,
                                        const struct slot_summary *summary);

enum pap_span {
    PAP_SPAN_INTERVAL,
    PAP_SPAN_NIGHT,
};

/* The report's times are Unix time. */
MUST_CHECK json_t *message_pap_report(const struct sender *sender, const struct pap_report *report,
                                      enum pap_span span);

/* `earlier` holds the patient's previous tests, oldest first. */
MUST_CHECK json_t *message_shutter_test(const struct sender *sender,
                                        const struct shutter_test *test,
                                        const struct shutter_test *earlier, size_t earlier_count);
