#include "trend/rise.h"

#include <math.h>

#include "trend/pool.h"
#include "trend/young.h"

/* In one slot's level, against the day before. Two days are steadier than one, but the later one
 * shows more of a rise. */
static const double TODAY_WEIGHT = 2.0 / 3;

/* Of a large rise: what each of the level's two days must show for a trend. */
static const double TREND_DAY_SHARE = 0.35;

/* Of a large rise: with no trend to lean on, the level must be higher, and both days show it. */
static const double SUDDEN_LEVEL_SHARE = 1.1;
static const double SUDDEN_DAY_SHARE = 0.6;

/* Of a large rise: fast days with usual ones between them must each show this. Untold, they would
 * widen the usual range until it hid a rise that lasts. */
static const double RECURRING_SHARE = 1.5;

/* Of the least large rise: one this high that lasts is told however much the patient varies. */
static const double LASTING_SHARE = 1.3;

/* The slots together see most rises first, so one slot of several can be held to a higher bar.
 * With this it adds few false alerts to theirs. */
static const double ALONE_SPREADS_PER_OTHER_SLOT = 0.8;

/* Of a large rise: what two of the pooled slots must each show, to bear each other out. */
static const double BORNE_OUT_SHARE = 0.5;

/* Of a large rise: what the slots together must have shown on one of the two days before. One fast
 * day out of the blue is common, and is no alert. */
static const double LEAD_IN_SHARE = 0.25;

enum {
    /* C of three points is above any useful threshold far too often. */
    MIN_WINDOW_RATES = 4,
    /* Two fast days in a window are an ordinary week with two late nights. */
    RECURRING_EARLIER_DAYS = 2,
    /* Longer than the runs of fast days that a patient who varies by 10% has by chance. */
    LASTING_DAYS = 5,
};

/* The days of the window that have a value, oldest first, up to today. */
struct series {
    double values[TREND_MAX_WINDOW_DAYS];
    size_t count;
};

static double series_c(const struct series *series, const struct trend_settings *settings)
{
    bool filled =
        series->count >= MIN_WINDOW_RATES && 2 * series->count >= (size_t)settings->window_days;
    return filled ? young_c(series->values, series->count) : NAN;
}

/* Each factor of the direction on its own: their product is positive for a fall too. */
static bool is_climbing(const struct rise *rise, const struct series *series, double c_threshold)
{
    return rise->c > c_threshold && rise->percent > 0 &&
           series->values[series->count - 1] > series->values[0];
}

/* How many of the slot's earlier rates in the window, outside episodes, rose by at least so much.
 */
static int count_untold_rises(const struct slot_view *view, double least_percent)
{
    const struct history *history = &view->memories[view->id.kind].history;
    size_t end = history_find(history, view->id.day);
    int count = 0;
    for (size_t at = history_find(history, window_start(view->settings, view->id.day)); at < end;
         at++) {
        const struct reading *reading = &history->readings[at];
        count += !reading->in_episode && usual_rise_percent(&view->usuals[view->id.kind],
                                                            reading->rate_bpm) >= least_percent;
    }
    return count;
}

/* The lowest rise among the slot's last LASTING_DAYS rates in the window; NAN if there are fewer.
 */
static double lasting_percent(const struct slot_view *view)
{
    const struct history *history = &view->memories[view->id.kind].history;
    size_t first = history_find(history, window_start(view->settings, view->id.day));
    if (history->count - first < LASTING_DAYS)
        return NAN;
    double lowest_bpm = view->rate_bpm;
    for (size_t at = history->count - LASTING_DAYS; at < history->count; at++)
        lowest_bpm = fmin(lowest_bpm, history->readings[at].rate_bpm);
    return usual_rise_percent(&view->usuals[view->id.kind], lowest_bpm);
}

/* A NAN fails every comparison, and so every rule. */
static enum verdict_rule rule_alone(const struct slot_view *view, bool climbing)
{
    if (view->settings->rule == TREND_PLAIN)
        return climbing ? RULE_PLAIN : RULE_NONE;
    const struct usual *usual = &view->usuals[view->id.kind];
    double spreads =
        view->settings->rise_spreads + ALONE_SPREADS_PER_OTHER_SLOT * usual->other_slots;
    double large_percent = fmax(usual->least_rise_percent, spreads * usual->spread_percent);
    double previous_bpm =
        history_previous_rate(&view->memories[view->id.kind].history, view->id.day);
    double now = usual_rise_percent(usual, view->rate_bpm) / large_percent;
    double before = usual_rise_percent(usual, previous_bpm) / large_percent;
    double level = TODAY_WEIGHT * now + (1 - TODAY_WEIGHT) * before;
    if (climbing && level >= 1 && fmin(now, before) >= TREND_DAY_SHARE)
        return RULE_TREND;
    if (level >= SUDDEN_LEVEL_SHARE && fmin(now, before) >= SUDDEN_DAY_SHARE)
        return RULE_SUDDEN;
    if (now >= RECURRING_SHARE &&
        count_untold_rises(view, RECURRING_SHARE * large_percent) >= RECURRING_EARLIER_DAYS)
        return RULE_SUDDEN;
    return lasting_percent(view) >= LASTING_SHARE * usual->least_rise_percent ? RULE_SUDDEN
                                                                              : RULE_NONE;
}

struct rise rise_alone(const struct slot_view *view, double c_threshold)
{
    const struct history *history = &view->memories[view->id.kind].history;
    struct series series = {0};
    for (size_t at = history_find(history, window_start(view->settings, view->id.day));
         at < history->count; at++)
        series.values[series.count++] = history->readings[at].rate_bpm;
    struct rise rise = {usual_rise_percent(&view->usuals[view->id.kind], view->rate_bpm),
                        series_c(&series, view->settings)};
    rise.rule = rule_alone(view, is_climbing(&rise, &series, c_threshold));
    return rise;
}

/* The alert names the slot being judged, so that slot must show the rise, and so must another. */
static bool is_borne_out(const struct slot_view *view, const struct pool *pool,
                         double least_percent)
{
    int showing = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        showing += pool->rises_percent[kind] >= least_percent;
    return showing > 1 && pool->rises_percent[view->id.kind] >= least_percent;
}

/* The higher of the two values before today's; NAN if there is none. */
static double lead_in_percent(const struct series *series)
{
    double highest = NAN;
    for (size_t back = 2; back <= 3 && back <= series->count; back++)
        highest = fmax(highest, series->values[series->count - back]);
    return highest;
}

struct rise rise_together(const struct slot_view *view, double c_threshold)
{
    struct pool today = pool_before(view, 0);
    if (today.slots < 2)
        return (struct rise){NAN, NAN};
    struct series series = {0};
    for (int days_ago = view->settings->window_days - 1; days_ago >= 0; days_ago--) {
        double mean_percent = pool_before(view, days_ago).mean_percent;
        if (!isnan(mean_percent))
            series.values[series.count++] = mean_percent;
    }
    struct rise rise = {today.mean_percent, series_c(&series, view->settings)};
    if (view->settings->rule == TREND_PLAIN)
        return rise;
    bool climbing = is_climbing(&rise, &series, c_threshold);
    double large_percent = pool_large_percent(view, &today);
    if (is_borne_out(view, &today, BORNE_OUT_SHARE * large_percent) &&
        lead_in_percent(&series) >= LEAD_IN_SHARE * large_percent &&
        rise.percent >= large_percent * (climbing ? 1 : SUDDEN_LEVEL_SHARE))
        rise.rule = climbing ? RULE_TREND : RULE_SUDDEN;
    return rise;
}
