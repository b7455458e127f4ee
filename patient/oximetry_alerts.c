#include "patient/oximetry_alerts.h"

#include <math.h>

#include "patient/notices.h"
#include "patient/traces.h"
#include "storage/notices.h"
#include "storage/oximetry_spells.h"
#include "uplink/message/oximetry.h"

/* Damage can take a spell's row and leave its notice. The alert then goes on from that. */
static struct oximetry_spell spell_of(const struct patient *patient, const struct notice *notice)
{
    struct oximetry_spell spell = {.told = NAN, .worst = NAN};
    if (notice->open && !store_oximetry_spell(patient->store, notice->kind, &spell)) {
        spell.seen = slot_at(patient->settings.slots, notice->told_s);
        spell.kinds = 1 << spell.seen.kind;
    }
    return spell;
}

static struct slot_id slot_of(const struct patient *patient, const struct sustained *hours)
{
    return slot_at(patient->settings.slots, hours->from_s + (hours->to_s - hours->from_s) / 2);
}

void oximetry_alerts_write(struct transaction *work, const void *context)
{
    const struct oximetry_finding *finding = context;
    struct notice notice = store_notice(work->store, oximetry_limit_types[finding->limit].notice);
    notice.kind = oximetry_limit_types[finding->limit].notice;
    struct oximetry_spell spell = spell_of(work->patient, &notice);
    bool is_worse = oximetry_spell_add(&spell, finding, slot_of(work->patient, &finding->hours));
    store_put_oximetry_spell(work->store, notice.kind, &spell);
    if (notice.open && !is_worse)
        return;
    traces_save(work);
    struct news news =
        news_of_oximetry_finding(finding, notice.open ? STAGE_ESCALATED : STAGE_OPENED);
    notices_tell(work, &news);
}

/* Most steps of a bad night add nothing, and need no write. */
static bool adds_to_spell(const struct patient *patient, const struct oximetry_finding *finding)
{
    enum notice_kind kind = oximetry_limit_types[finding->limit].notice;
    struct notice notice = store_notice(patient->store, kind);
    struct oximetry_spell before = spell_of(patient, &notice), after = before;
    oximetry_spell_add(&after, finding, slot_of(patient, &finding->hours));
    return after.worst != before.worst || slot_number(after.seen) != slot_number(before.seen);
}

/* The last minutes before the oximeter came off are judged after it. */
static bool is_recent(const struct trace *trace, int64_t now_s)
{
    return trace->count > 0 && now_s - trace_step_end_s(&trace->steps[trace->count - 1]) < HOUR_S;
}

void oximetry_alerts_judge(struct patient *patient, int64_t now_s)
{
    if (!is_recent(&patient->traces[SIGNAL_SPO2], now_s) &&
        !is_recent(&patient->traces[SIGNAL_PULSE], now_s))
        return;
    struct prescription prescription = patient_prescription(patient).values;
    const struct trace *use = patient->settings.gives_oxygen ? &patient->rate_trace : NULL;
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++) {
        const struct trace *signal = &patient->traces[oximetry_limit_types[limit].signal];
        struct oximetry_finding finding =
            oximetry_limit_judge(limit, &prescription, signal, use, now_s);
        if (finding.hours.state == SUSTAINED_BEYOND && adds_to_spell(patient, &finding))
            patient_write(patient, oximetry_alerts_write, &finding);
    }
}

void oximetry_alerts_settle(struct transaction *work, int32_t today)
{
    struct notices notices = store_notices(work->store);
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++) {
        const struct notice *notice = &notices.of[oximetry_limit_types[limit].notice];
        if (!notice->open)
            continue;
        struct oximetry_spell spell = spell_of(work->patient, notice);
        struct prescription prescription = patient_prescription(work->patient).values;
        size_t count;
        AUTO(free)
        struct slot *slots = store_slots(work->store, today - SPELL_UNMEASURED_DAYS, today, &count);
        enum episode_outcome outcome =
            oximetry_spell_ending(&spell, limit, &prescription, slots, count);
        if (outcome == OUTCOME_NONE)
            continue;
        struct news news = news_of_oximetry_ending(limit, &spell, outcome);
        notices_tell(work, &news);
    }
}
