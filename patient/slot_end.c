#include "patient/slot_end.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "patient/rate_alerts.h"
#include "patient/summary.h"
#include "patient/use_notices.h"
#include "storage/forget.h"
#include "trend/words.h"

struct closing {
    const struct slot *tally;
    const struct open_slot *next;
};

static struct slot measure(struct transaction *work, const struct slot *tally)
{
    const struct slot_settings *settings = work->settings->slots;
    size_t count;
    AUTO(free)
    struct stored_phase *phases = store_phases(work->store, tally->start_s, tally->end_s, &count);
    AUTO(free) double *rates_bpm = memory_new(count, sizeof *rates_bpm);
    AUTO(free) double *heart_rates_bpm = memory_new(count, sizeof *heart_rates_bpm);
    size_t rates = 0;
    size_t heart_rates = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(phases[i].rate_bpm))
            rates_bpm[rates++] = phases[i].rate_bpm;
        if (!isnan(phases[i].heart_rate_bpm))
            heart_rates_bpm[heart_rates++] = phases[i].heart_rate_bpm;
    }
    struct slot slot = *tally;
    slot.phases = (int)rates;
    slot.rate_bpm = slot_rate(settings, rates_bpm, rates);
    slot.heart_rate_bpm = slot_rate(settings, heart_rates_bpm, heart_rates);
    return slot;
}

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

static void prune(struct transaction *work)
{
    const struct patient_settings *settings = work->settings;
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
    struct slot slot = measure(work, closing->tally);
    store_put_slot(work->store, &slot);
    store_put_open_slot(work->store, closing->next);
    struct verdict verdict = rate_alerts_evaluate(work, &slot);
    if (slot.id.kind == SLOT_EVENING)
        use_notices_evaluate(work, slot.id.day);
    struct patient_status status = summary_queue(work, &slot, &verdict);
    log_slot(work->events, &slot, &verdict, &status);
    if (slot.id.kind == SLOT_EVENING)
        prune(work);
}

void slot_end(struct patient *patient, const struct open_slot *next)
{
    patient_write(patient, write_closing, &(struct closing){&patient->open.slot, next});
}
