#include "trend/oximetry_limits.h"

#include <math.h>

/* A pulse is dangerous whatever is usual from the first of these, and under the second. */
static const double FAST_PULSE_BPM = 120;
static const double SLOW_PULSE_BPM = 40;

/* So long under the target is not usual, even if the slot's mean is inside it. */
static const double LONG_UNDER_TARGET_H = 1;

/* A shorter reading is mostly of lying awake, and so cannot show that a night was clear. */
static const double LEAST_CLEAR_H = 2;

/* The steps of SpO2 are what an oximeter can be trusted to show. docs/nurse/oximetry.md has this
 * table.
 */
const struct oximetry_limit_type oximetry_limit_types[OXIMETRY_LIMITS] = {
    [LIMIT_LOW_SPO2] = {NOTICE_LOW_SPO2, SIGNAL_SPO2, LIMIT_UNDER, false, HOUR_S, 3},
    /* Carbon dioxide builds up over hours, and the flow is often turned up for an effort. */
    [LIMIT_HIGH_SPO2] = {NOTICE_HIGH_SPO2, SIGNAL_SPO2, LIMIT_AT_OR_ABOVE, true, 2 * HOUR_S, 3},
    [LIMIT_FAST_PULSE] = {NOTICE_FAST_PULSE, SIGNAL_PULSE, LIMIT_AT_OR_ABOVE, false, HOUR_S, 20},
    [LIMIT_SLOW_PULSE] = {NOTICE_SLOW_PULSE, SIGNAL_PULSE, LIMIT_UNDER, false, HOUR_S, 5},
};

/* The limit as a person states it. NAN if the patient has none. */
static double oximetry_limit_value(enum oximetry_limit limit,
                                   const struct prescription *prescription)
{
    const double values[OXIMETRY_LIMITS] = {
        [LIMIT_LOW_SPO2] = prescription->spo2_low_percent,
        [LIMIT_HIGH_SPO2] = prescription->spo2_high_percent,
        [LIMIT_FAST_PULSE] = FAST_PULSE_BPM,
        [LIMIT_SLOW_PULSE] = SLOW_PULSE_BPM,
    };
    return values[limit] > 0 ? values[limit] : NAN;
}

/* Values are compared in whole numbers, as an oximeter shows them. Both ends are in the target. */
static struct sustained_limit sustained_limit_of(enum oximetry_limit limit,
                                                 const struct prescription *prescription)
{
    const struct oximetry_limit_type *type = &oximetry_limit_types[limit];
    double value = oximetry_limit_value(limit, prescription);
    double first_above = limit == LIMIT_HIGH_SPO2 ? floor(value) + 1 : ceil(value);
    return (struct sustained_limit){type->side, first_above - 0.5, type->lasts_s};
}

static bool is_beyond(enum oximetry_limit limit, const struct prescription *prescription,
                      const struct slot *slot)
{
    struct sustained_limit sustained = sustained_limit_of(limit, prescription);
    return sustained_is_beyond(&sustained, slot->values[oximetry_limit_types[limit].signal]) ||
           (limit == LIMIT_LOW_SPO2 &&
            slot->values[SIGNAL_UNDER_TARGET_HOURS] >= LONG_UNDER_TARGET_H);
}

bool oximetry_slot_is_beyond(const struct slot *slot, const struct prescription *prescription)
{
    bool was_on_oxygen =
        slot->values[SIGNAL_OXIMETRY_ON_OXYGEN_HOURS] >= slot->values[SIGNAL_OXIMETRY_HOURS] / 2;
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++)
        if ((was_on_oxygen || !oximetry_limit_types[limit].only_on_oxygen) &&
            is_beyond(limit, prescription, slot))
            return true;
    return false;
}

static bool is_on_oxygen(const struct trace *use, int64_t time_s)
{
    size_t end = use ? use->count : 0;
    while (end > 0 && use->steps[end - 1].start_s > time_s)
        end--;
    return end > 0 && time_s < trace_step_end_s(&use->steps[end - 1]) &&
           use->steps[end - 1].duration_s >= TRACE_STEP_S / 2.0;
}

static double on_oxygen_share(const struct trace *signal, const struct trace *use,
                              const struct sustained *hours)
{
    double all_s = 0, on_s = 0;
    for (const struct trace_step *step = signal->steps; step < signal->steps + signal->count;
         step++)
        if (step->start_s >= hours->from_s && step->start_s < hours->to_s) {
            all_s += step->duration_s;
            on_s += is_on_oxygen(use, step->start_s) ? step->duration_s : 0;
        }
    return use && all_s > 0 ? on_s / all_s : NAN;
}

struct oximetry_finding oximetry_limit_judge(enum oximetry_limit limit,
                                             const struct prescription *prescription,
                                             const struct trace *signal, const struct trace *use,
                                             int64_t now_s)
{
    struct trace_step steps[TRACE_STEPS];
    size_t count = 0;
    for (size_t at = 0; at < signal->count; at++)
        if (!oximetry_limit_types[limit].only_on_oxygen ||
            is_on_oxygen(use, signal->steps[at].start_s))
            steps[count++] = signal->steps[at];
    struct sustained_limit sustained = sustained_limit_of(limit, prescription);
    struct sustained hours = sustained_judge(&sustained, steps, count, now_s);
    return (struct oximetry_finding){limit, oximetry_limit_value(limit, prescription), hours,
                                     on_oxygen_share(signal, use, &hours)};
}

bool oximetry_spell_add(struct oximetry_spell *spell, const struct oximetry_finding *finding,
                        struct slot_id id)
{
    const struct oximetry_limit_type *type = &oximetry_limit_types[finding->limit];
    double worse = type->side == LIMIT_UNDER ? -1 : 1;
    double value = round(finding->hours.median);
    bool is_news = worse * (value - spell->told) >= type->step;
    spell->seen = id;
    spell->kinds |= finding->is_undated ? (1 << SLOT_KINDS) - 1 : 1 << id.kind;
    spell->worst = worse * fmax(worse * spell->worst, worse * value);
    if (is_news || isnan(spell->told))
        spell->told = value;
    return is_news;
}

enum episode_outcome oximetry_spell_ending(const struct oximetry_spell *spell,
                                           enum oximetry_limit limit,
                                           const struct prescription *prescription,
                                           const struct slot *slots, size_t count)
{
    struct sustained_limit sustained = sustained_limit_of(limit, prescription);
    if (!isnan(spell->worst) && !sustained_is_beyond(&sustained, spell->worst))
        return OUTCOME_WITHIN_LIMITS;
    const struct oximetry_limit_type *type = &oximetry_limit_types[limit];
    enum signal_id hours =
        type->only_on_oxygen ? SIGNAL_OXIMETRY_ON_OXYGEN_HOURS : SIGNAL_OXIMETRY_HOURS;
    int clear[SLOT_KINDS] = {0};
    bool is_measured[SLOT_KINDS] = {0};
    for (const struct slot *slot = slots; slot < slots + count; slot++) {
        if (slot_number(slot->id) <= slot_number(spell->seen) ||
            !(spell->kinds & 1 << slot->id.kind) || !(slot->values[hours] >= LEAST_CLEAR_H) ||
            isnan(slot->values[type->signal]))
            continue;
        is_measured[slot->id.kind] = true;
        clear[slot->id.kind] = is_beyond(limit, prescription, slot) ? 0 : clear[slot->id.kind] + 1;
    }
    bool has_any = false, has_cleared = false;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        if (is_measured[kind] && clear[kind] == 0) /* good days do not end bad nights */
            return OUTCOME_NONE;
        has_any |= is_measured[kind];
        has_cleared |= clear[kind] >= SPELL_CLEAR_SLOTS;
    }
    if (has_cleared)
        return OUTCOME_RECOVERED;
    bool is_old = count > 0 && slots[count - 1].id.day - spell->seen.day >= SPELL_UNMEASURED_DAYS;
    return is_old && !has_any ? OUTCOME_UNMEASURED : OUTCOME_NONE;
}
