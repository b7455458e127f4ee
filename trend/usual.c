#include "trend/usual.h"

#include <math.h>

#include "base/stats.h"

/* A baseline of n days widens the range by this over n, about as a prediction interval does. */
static const double UNCERTAINTY_DAYS = 2;

/* Each further slot that has rates is one more chance a day for noise to leave the range. */
static const double SPREADS_PER_OTHER_SLOT = 0.15;

/* A measured spread is rough, so it is averaged with so many days of a typical patient's. */
static const double TYPICAL_SPREAD_PERCENT = 5;
static const double TYPICAL_SPREAD_DAYS = 14;

/* One sick day among three gives a spread that would hide any rise. Few patients vary more. */
static const double MAX_PROVISIONAL_SPREAD_PERCENT = 7.5;

/* A wider spread comes from fast days that recur, and must not hide a rise that lasts. */
static const double MAX_SPREAD_PERCENT = 15;

/* People breathe up to about this much faster awake than asleep. A borrowed range allows for it. */
static const double BETWEEN_SLOTS_PERCENT = 20;

/* Of a large rise: a day this high is not back to usual. */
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
    double most_percent = baseline.source == BASELINE_PROVISIONAL ? MAX_PROVISIONAL_SPREAD_PERCENT
                                                                  : MAX_SPREAD_PERCENT;
    double spread_percent = fmin(100 * baseline.spread_bpm / baseline.rate_bpm, most_percent);
    spread_percent =
        (spread_percent * baseline.days + TYPICAL_SPREAD_PERCENT * TYPICAL_SPREAD_DAYS) /
        (baseline.days + TYPICAL_SPREAD_DAYS);
    double factor = 1 + UNCERTAINTY_DAYS / baseline.days;
    return (struct usual){baseline, settings->rise_percent * factor, spread_percent * factor};
}

/* One slot's spread is a rough estimate, so each moves half way to the mean of the slots. */
static void share_spreads(struct usual usuals[SLOT_KINDS])
{
    double spreads[SLOT_KINDS];
    size_t count = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        if (usuals[kind].baseline.source == BASELINE_OWN)
            spreads[count++] = usuals[kind].spread_percent;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        if (usuals[kind].baseline.source == BASELINE_OWN)
            usuals[kind].spread_percent =
                (usuals[kind].spread_percent + stats_mean(spreads, count)) / 2;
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
    share_spreads(usuals);
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        struct usual *usual = &usuals[kind];
        if (usual->baseline.source == BASELINE_NONE && settings->rule != TREND_PLAIN)
            *usual = borrow(usuals, kind);
        usual->other_slots = count_other_slots(memories, settings, (struct slot_id){today, kind});
        double spreads = settings->rise_spreads + SPREADS_PER_OTHER_SLOT * usual->other_slots;
        usual->varied_percent = spreads * usual->spread_percent;
        usual->large_percent = fmax(usual->least_rise_percent, usual->varied_percent);
        usual->elevated_percent =
            stats_clamp(ELEVATED_SHARE * usual->large_percent, 0, settings->rise_percent);
    }
}
