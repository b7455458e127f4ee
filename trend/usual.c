#include "trend/usual.h"

#include <math.h>

/* A baseline of n days widens the range by this over n, about as a prediction interval does.
 * Without it, one new patient in ten has a false alert in the first two weeks. */
static const double UNCERTAINTY_DAYS = 2;

/* Each further slot in use is one more chance a day for noise to leave the range. Without this,
 * a patient with three slots has nearly twice the false alerts. */
static const double SPREADS_PER_OTHER_SLOT = 0.15;

/* Few patients vary more. A wider spread comes from sick days, such as one among a baseline's first
 * three, and would hide the next rise. */
static const double MAX_SPREAD_PERCENT = 10;

/* People breathe up to about this much faster awake than asleep. Without it, a night-time user's
 * first daytime hours would be an alert. */
static const double BETWEEN_SLOTS_PERCENT = 20;

/* Of a large rise: a rate this high is not back to usual. The gap to a whole large rise keeps a
 * rate that hovers there from ending and opening episodes by turns. */
static const double ELEVATED_SHARE = 0.5;

static const struct baseline NO_BASELINE = {BASELINE_NONE, NAN, NAN};

static struct baseline choose_baseline(const struct slot_memory *memory,
                                       const struct trend_settings *settings, int32_t today)
{
    struct baseline own = baseline_of(&memory->history, settings, today);
    if (settings->rule == TREND_PLAIN)
        return own.source == BASELINE_OWN ? own : NO_BASELINE;
    /* The interim baseline expires with the last of the days that it came from. */
    const struct history *history = &memory->history;
    bool has_interim = history->count > 0 && history->readings[0].before_rebaseline;
    return own.source == BASELINE_NONE && has_interim ? memory->interim : own;
}

static struct usual widen(struct baseline baseline, const struct trend_settings *settings)
{
    if (baseline.source == BASELINE_NONE)
        return (struct usual){NO_BASELINE, NAN, NAN};
    double factor = 1 + UNCERTAINTY_DAYS / baseline.days;
    double spread_percent = 100 * baseline.spread_bpm / baseline.rate_bpm;
    return (struct usual){baseline, settings->rise_percent * factor,
                          fmin(spread_percent * factor, MAX_SPREAD_PERCENT)};
}

/* From the slot whose baseline rests on the most days; as it was if none has one to lend. */
static struct usual borrow(const struct usual usuals[SLOT_KINDS], enum slot_kind borrower)
{
    struct usual usual = usuals[borrower];
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct baseline *lent = &usuals[kind].baseline;
        if (lent->source == BASELINE_BORROWED || lent->days <= usual.baseline.days)
            continue;
        usual = usuals[kind];
        usual.baseline.source = BASELINE_BORROWED;
        usual.least_rise_percent += BETWEEN_SLOTS_PERCENT;
    }
    return usual;
}

static int count_other_slots(const struct slot_memory memories[SLOT_KINDS],
                             const struct trend_settings *settings, struct slot_id id)
{
    int others = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &memories[kind].history;
        size_t recent = history->count - history_find(history, window_start(settings, id.day));
        others += kind != id.kind && recent > 1;
    }
    return others;
}

void usual_of(struct usual usuals[SLOT_KINDS], const struct slot_memory memories[SLOT_KINDS],
              const struct trend_settings *settings, int32_t today)
{
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        usuals[kind] = widen(choose_baseline(&memories[kind], settings, today), settings);
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        struct usual *usual = &usuals[kind];
        if (usual->baseline.source == BASELINE_NONE && settings->rule != TREND_PLAIN)
            *usual = borrow(usuals, kind);
        usual->other_slots = count_other_slots(memories, settings, (struct slot_id){today, kind});
        double spreads = settings->rise_spreads + SPREADS_PER_OTHER_SLOT * usual->other_slots;
        usual->varied_percent = spreads * usual->spread_percent;
        usual->large_percent = fmax(usual->least_rise_percent, usual->varied_percent);
        usual->elevated_percent =
            usual->baseline.source == BASELINE_NONE
                ? NAN
                : fmin(ELEVATED_SHARE * usual->large_percent, settings->rise_percent);
    }
}
