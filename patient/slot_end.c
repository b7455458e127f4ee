#include "patient/slot_end.h"

#include <math.h>

#include "base/civil.h"
#include "patient/fast_usual.h"
#include "patient/oximetry_alerts.h"
#include "patient/prescribing.h"
#include "patient/queue.h"
#include "patient/rate_alerts.h"
#include "patient/status.h"
#include "patient/traces.h"
#include "patient/use_notices.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "trend/words.h"

struct closing {
    enum rate_origin *origin;
    const struct open_slot *next;
};

static void log_slot(struct events *events, const struct slot *slot, const struct verdict *verdict,
                     const struct patient_status *status)
{
    char rate[16] = "";
    char use[16] = "unknown hours";
    if (!isnan(slot->rate_bpm))
        snprintf(rate, sizeof rate, "%.1f", slot->rate_bpm);
    if (!isnan(use_slot_hours(slot)))
        snprintf(use, sizeof use, "%.1f h", use_slot_hours(slot));
    struct civil_text date = civil_date_text(slot->id.day);
    const char *state = verdict_state_names[verdict->state];
    events_add(events, EVENT_SLOT_CLOSED,
               FIELDS({"DATE", date.text}, {"SLOT", slot_names[slot->id.kind]}, {"RATE_BPM", rate},
                      {"STATE", state}, {"STATUS", status_code_names[status->code]}),
               "%s %s: %s%s from %d phases, %s of use. Overall: %s.", date.text,
               slot_names[slot->id.kind], rate, rate[0] ? "/min" : "no rate", slot->phases, use,
               words_in_sentence(status->headline).text);
}

/* Call it after the slot's notices are stored. Returns the status that it sent. */
static struct patient_status queue_summary(struct transaction *work, const struct slot *slot,
                                           const struct verdict *verdict)
{
    CLEANUP(timeline_finish)
    struct timeline today = store_timeline(work->store, slot->id.day, slot->id.day);
    struct patient_status status = patient_status_load(work->patient);
    const struct trace *trace = &work->patient->rate_trace;
    struct span_hours hours = hours_of_span(trace->steps, trace->count, slot->start_s, slot->end_s);
    struct slot_summary summary = {
        .hours = &hours,
        .slot = slot,
        .verdict = verdict,
        .episode = &today.episode,
        .notices = &today.notices,
        .next_due_s = recent_next_due_s(work->settings->slots, slot->id, &today.presence),
        .status = &status,
        .counted = today.slot_count > 0 ? &today.slots[today.slot_count - 1] : NULL,
    };
    json_t *message = message_slot_summary(&work->sender, &summary);
    prescribing_attach(work, message);
    queue_spread(work, message);
    return status;
}

static void prune(struct transaction *work)
{
    const struct patient_settings *settings = work->settings;
    traces_prune(work, work->patient->open.slot.end_s);
    int dropped = store_prune(work->store, settings->keep_phases_days, settings->keep_history_days,
                              settings->keep_unsent_days);
    if (dropped > 0)
        events_add(work->events, EVENT_DATA_DROPPED, NULL,
                   "%d routine messages went undelivered for %d days, and are dropped. What they "
                   "said is still in breathctl export.",
                   dropped, settings->keep_unsent_days);
}

static void write_closing(struct transaction *work, const void *context)
{
    const struct closing *closing = context;
    traces_save(work);
    struct slot slot = slot_rates_measure(work, closing->origin);
    store_close_slot(work->store, &slot, &work->patient->open);
    store_put_open_slot(work->store, closing->next);
    struct verdict verdict = rate_alerts_evaluate(work, &slot);
    fast_usual_evaluate(work);
    oximetry_alerts_settle(work, slot.id.day);
    if (slot.id.kind == SLOT_EVENING)
        use_notices_evaluate(work, slot.id.day);
    struct patient_status status = queue_summary(work, &slot, &verdict);
    log_slot(work->events, &slot, &verdict, &status);
    if (slot.id.kind == SLOT_EVENING)
        prune(work);
}

enum rate_origin slot_end(struct patient *patient, const struct open_slot *next)
{
    enum rate_origin origin = ORIGIN_UNKNOWN;
    patient_write(patient, write_closing, &(struct closing){&origin, next});
    return origin;
}
