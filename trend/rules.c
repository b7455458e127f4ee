#include "trend/rules.h"

#include <math.h>

#include "base/civil.h"
#include "trend/young.h"

/* Of a large rise: a day this high bears out its neighbour, and keeps an episode open. */
static const double ELEVATED_SHARE = 0.5;

/* Of a large rise: with no trend to lean on, the level must be higher, and both days show it. */
static const double SUDDEN_LEVEL_SHARE = 1.1;
static const double SUDDEN_DAY_SHARE = 0.75;

/* In the level, against the day before. Two days are steadier than one, but a rise is still going.
 */
static const double TODAY_WEIGHT = 2.0 / 3;

/* A baseline of n days widens the threshold by this over n, about as a prediction interval does. */
static const double UNCERTAINTY_DAYS = 2;

/* Each further slot that has rates is one more chance a day for noise to pass the threshold. */
static const double SPREADS_PER_OTHER_SLOT = 0.3;

enum {
    /* Two readings further apart than this say nothing of the days between them. */
    MAX_NEIGHBOUR_DAYS = 3,
    /* C of three points is above any useful threshold far too often. */
    MIN_WINDOW_RATES = 4,
};

struct window {
    double rates_bpm[TREND_MAX_WINDOW_DAYS]; /* oldest first, up to today's */
    size_t count;
    double previous_bpm; /* the neighbour of today's, or NAN */
};

static struct window window_of(const struct trend_settings *settings, const struct history *history,
                               int32_t today, double rate_bpm)
{
    struct window window = {.previous_bpm = NAN};
    for (size_t at = history_find(history, today - settings->window_days + 1); at < history->count;
         at++) {
        const struct reading *reading = &history->readings[at];
        window.rates_bpm[window.count++] = reading->rate_bpm;
        if (today - reading->day <= MAX_NEIGHBOUR_DAYS)
            window.previous_bpm = reading->rate_bpm;
    }
    window.rates_bpm[window.count++] = rate_bpm;
    return window;
}

static bool is_filled(const struct trend_settings *settings, const struct window *window)
{
    return window->count >= MIN_WINDOW_RATES && 2 * window->count >= (size_t)settings->window_days;
}

static double c_threshold_on(const struct trend_settings *settings, int32_t day)
{
    double monthly = settings->c_threshold_by_month[civil_date(day).month - 1];
    return isnan(monthly) ? settings->c_threshold : monthly;
}

static int count_other_slots(const struct trend_settings *settings, const struct history *histories,
                             struct slot_id id)
{
    int others = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &histories[kind];
        size_t recent = history->count - history_find(history, id.day - settings->window_days);
        others += kind != id.kind && recent >= MIN_WINDOW_RATES;
    }
    return others;
}

static double threshold_of(const struct trend_settings *settings, const struct baseline *baseline,
                           int other_slots)
{
    if (isnan(baseline->rate_bpm))
        return NAN;
    double spreads = settings->rise_spreads + SPREADS_PER_OTHER_SLOT * other_slots;
    double rise_bpm =
        fmax(baseline->rate_bpm * settings->rise_percent / 100, baseline->spread_bpm * spreads);
    return baseline->rate_bpm + rise_bpm * (1 + UNCERTAINTY_DAYS / (double)baseline->days);
}

/* 0 at the baseline and 1 at the threshold. NAN fails every comparison, and so every rule. */
static double share_of_rise(const struct verdict *verdict, double rate_bpm)
{
    return (rate_bpm - verdict->baseline_bpm) / (verdict->threshold_bpm - verdict->baseline_bpm);
}

static enum verdict_rule rule_fired(const struct trend_settings *settings,
                                    const struct verdict *verdict, const struct window *window)
{
    double now = share_of_rise(verdict, verdict->rate_bpm);
    double before = share_of_rise(verdict, window->previous_bpm);
    double level = TODAY_WEIGHT * now + (1 - TODAY_WEIGHT) * before;
    /* Each factor of the direction on its own: their product is positive for a fall too. */
    bool climbing =
        verdict->c > verdict->c_threshold && now > 0 && verdict->rate_bpm > window->rates_bpm[0];
    if (settings->rule == TREND_PLAIN)
        return climbing ? RULE_PLAIN : RULE_NONE;
    if (climbing && level >= 1 && now >= ELEVATED_SHARE && before >= ELEVATED_SHARE)
        return RULE_TREND;
    if (level >= SUDDEN_LEVEL_SHARE && now >= SUDDEN_DAY_SHARE && before >= SUDDEN_DAY_SHARE)
        return RULE_SUDDEN;
    return RULE_NONE;
}

static enum verdict_state state_of(const struct verdict *verdict, bool window_filled)
{
    if (isnan(verdict->rate_bpm))
        return VERDICT_NOT_ENOUGH_DATA;
    if (isnan(verdict->baseline_bpm))
        return VERDICT_LEARNING;
    if (verdict->rule != RULE_NONE)
        return VERDICT_RAISED;
    if (verdict->rate_bpm >= verdict->threshold_bpm)
        return VERDICT_UNCONFIRMED;
    return window_filled ? VERDICT_STABLE : VERDICT_NOT_ENOUGH_DATA;
}

static int32_t first_elevated_day(const struct history *history, const struct verdict *verdict)
{
    int32_t day = verdict->id.day;
    for (size_t at = history->count; at > 0; at--) {
        const struct reading *reading = &history->readings[at - 1];
        if (day - reading->day > MAX_NEIGHBOUR_DAYS ||
            !(share_of_rise(verdict, reading->rate_bpm) >= ELEVATED_SHARE))
            break;
        day = reading->day;
    }
    return day;
}

struct finding rules_apply(const struct trend_settings *settings,
                           const struct history histories[SLOT_KINDS], struct slot_id id,
                           double rate_bpm)
{
    const struct history *history = &histories[id.kind];
    struct baseline baseline = history_baseline(history, settings, id.day);
    struct window window = window_of(settings, history, id.day, rate_bpm);
    bool filled = !isnan(rate_bpm) && is_filled(settings, &window);
    struct verdict verdict = {
        .id = id,
        .rate_bpm = rate_bpm,
        .baseline_bpm = baseline.rate_bpm,
        .spread_bpm = baseline.spread_bpm,
        .threshold_bpm =
            threshold_of(settings, &baseline, count_other_slots(settings, histories, id)),
        .c = filled ? young_c(window.rates_bpm, window.count) : NAN,
        .c_threshold = c_threshold_on(settings, id.day),
    };
    verdict.rule = rule_fired(settings, &verdict, &window);
    verdict.state = state_of(&verdict, filled);
    double sustained_bpm = rate_bpm < window.previous_bpm ? rate_bpm : window.previous_bpm;
    return (struct finding){
        .verdict = verdict,
        .elevated = share_of_rise(&verdict, rate_bpm) >= ELEVATED_SHARE,
        .sustained_rise_percent =
            isnan(rate_bpm) ? NAN : 100 * (sustained_bpm / baseline.rate_bpm - 1),
        .since_day = first_elevated_day(history, &verdict),
    };
}
