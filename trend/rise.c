#include "trend/rise.h"

#include <math.h>

#include "base/stats.h"
#include "trend/young.h"

/* A mean of slots is steadier than one slot, so its least large rise is this share of a slot's. A
 * steady patient is then told of a day sooner. */
static const double TOGETHER_SHARE = 0.75;

/* Of a large rise: what the slots together must have shown the day before, to be climbing. C alone
 * takes one fast day out of the blue for a trend. */
static const double LEAD_IN_SHARE = 0.2;

enum {
    /* C of three values passes any useful threshold by chance. */
    MIN_VALUES_FOR_C = 4
};

/* A level that every span reaches. */
#define ANY (-INFINITY)

/* Oldest first. */
struct series {
    double values[TREND_MAX_WINDOW_DAYS];
    size_t count;
};

/* The rates that a way can read. Each includes the one being judged. */
enum span {
    SPAN_24_HOURS,  /* of the slots that have a baseline of their own */
    SPAN_LAST_TWO,  /* of this slot */
    SPAN_LAST_FIVE, /* of this slot, in the window */
    SPAN_UNTOLD,    /* of this slot, in the window and outside episodes */
    SPAN_NEW_SLOT,  /* the last three of this slot, while its baseline is borrowed */
    SPANS,
};

/* What the rates of one span show. */
struct span_finding {
    struct series rises;  /* in percent of each rate's baseline */
    double large_percent; /* the rise that is large for them */
    bool is_climbing;
};

/*
 * A way fires when the level of its span reaches `level`, and `rates` of the span's rates, this
 * slot's among them, each reach `each`. Both are in large rises. The first row that fires names the
 * rule. docs/alerts.md has the same table.
 */
static const struct way {
    enum trend_method method;
    enum verdict_rule rule;
    enum span span;
    bool must_climb;
    double level;
    size_t rates;
    double each;
} WAYS[] = {
    /* The earliest warning, for a patient who is measured in several slots. */
    {TREND_STANDARD, RULE_TREND, SPAN_24_HOURS, true, .level = 1, .rates = 2, .each = 0.5},
    /* A climb in a patient's only slot, or in one of several. Both days must show a part of it,
     * since real nights have single spikes. */
    {TREND_STANDARD, RULE_TREND, SPAN_LAST_TWO, true, .level = 1, .rates = 2, .each = 0.3},
    /* A step, which C can miss. With no climb to bear it out, it must be larger. */
    {TREND_STANDARD, RULE_SUDDEN, SPAN_LAST_TWO, false, .level = 1.05, .rates = 2, .each = 0.5},
    /* Fast days with usual ones between. Two in a week are ordinary late nights. */
    {TREND_STANDARD, RULE_RECURRING, SPAN_UNTOLD, false, .level = ANY, .rates = 3, .each = 1.5},
    /* A rise that a wide spread would hide until it became the baseline. Five fast days in a row
     * are rare by chance, even in a patient who varies by 10%. */
    {TREND_STANDARD, RULE_LASTING, SPAN_LAST_FIVE, false, .level = ANY, .rates = 5, .each = 1.3},
    /* A slot's first three rates become its usual, so they must be near the other slots'. Together
     * they show a smaller rise than two can: over 25%, which is more than waking explains. */
    {TREND_STANDARD, RULE_LASTING, SPAN_NEW_SLOT, false, .level = 0.72, .rates = 3, .each = 0.4},
    /* The textbook test: a climb of any size. */
    {TREND_PLAIN, RULE_PLAIN, SPAN_LAST_TWO, true, .level = ANY, .rates = 1, .each = 0},
};

/* An unknown value is left out. */
static void add(struct series *series, double value)
{
    if (!isnan(value))
        series->values[series->count++] = value;
}

static double mean_of(const struct series *series)
{
    return stats_mean(series->values, series->count);
}

static double c_of(const struct series *series)
{
    return series->count >= MIN_VALUES_FOR_C ? young_c(series->values, series->count) : NAN;
}

/* C is as high for a fall, so the direction is checked too. */
static bool is_climbing(const struct series *series, double c_threshold)
{
    return c_of(series) > c_threshold && series->values[series->count - 1] > series->values[0];
}

/* Of the 24 hours that end with the slot being judged, or with the same slot some days ago. */
static struct span_finding find_in_24_hours(const struct slot_view *view, int days_ago)
{
    struct span_finding finding = {0};
    struct series least = {0}, varied = {0};
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct usual *usual = &view->usuals[kind];
        const struct reading *reading = history_on(
            &view->memories[kind].history, view->id.day - days_ago - (kind > view->id.kind));
        if (!reading || reading_is_closed(reading) || usual->baseline.source == BASELINE_BORROWED)
            continue;
        add(&finding.rises, usual_rise_percent(usual, reading->rate_bpm));
        add(&least, usual->least_rise_percent);
        add(&varied, usual->varied_percent);
    }
    finding.large_percent = fmax(TOGETHER_SHARE * mean_of(&least), mean_of(&varied));
    return finding;
}

static void find_in_slots_together(const struct slot_view *view, struct verdict *verdict,
                                   struct span_finding *today)
{
    *today = find_in_24_hours(view, 0);
    if (today->rises.count < 2)
        return;
    struct series means = {0};
    for (int days_ago = view->settings->window_days - 1; days_ago >= 0; days_ago--) {
        struct span_finding day = find_in_24_hours(view, days_ago);
        add(&means, mean_of(&day.rises));
    }
    verdict->pooled_rise_percent = mean_of(&today->rises);
    verdict->pooled_c = c_of(&means);
    today->is_climbing = verdict->baseline_source != BASELINE_BORROWED &&
                         is_climbing(&means, verdict->c_threshold) &&
                         means.values[means.count - 2] >= LEAD_IN_SHARE * today->large_percent;
}

static void find_in_slot_alone(const struct slot_view *view, struct verdict *verdict,
                               struct span_finding findings[SPANS])
{
    const struct usual *usual = &view->usuals[view->id.kind];
    const struct history *history = &view->memories[view->id.kind].history;
    struct series rates = {0};
    for (size_t at = history_find(history, window_start(view->settings, view->id.day));
         at < history->count; at++) {
        const struct reading *reading = &history->readings[at];
        if (reading_is_closed(reading))
            continue;
        double rise_percent = usual_rise_percent(usual, reading->rate_bpm);
        add(&rates, reading->rate_bpm);
        if (!reading->in_episode)
            add(&findings[SPAN_UNTOLD].rises, rise_percent);
        if (history->count - at <= 5)
            add(&findings[SPAN_LAST_FIVE].rises, rise_percent);
    }
    verdict->c = c_of(&rates);

    struct span_finding *two = &findings[SPAN_LAST_TWO];
    add(&two->rises, usual_rise_percent(usual, history_previous_rate(history, view->id.day)));
    add(&two->rises, verdict_rise_percent(verdict));
    two->is_climbing = is_climbing(&rates, verdict->c_threshold);

    /* The slots together see most rises first. Judging each alone as well would triple the false
     * alerts, so it takes one more spread for each other slot in use. */
    double spreads = view->settings->rise_spreads + usual->other_slots;
    two->large_percent = fmax(usual->least_rise_percent, spreads * usual->spread_percent);
    findings[SPAN_UNTOLD].large_percent = two->large_percent;
    findings[SPAN_LAST_FIVE].large_percent = usual->least_rise_percent;
}

static struct span_finding find_in_new_slot(const struct slot_view *view)
{
    const struct usual *usual = &view->usuals[view->id.kind];
    const struct history *history = &view->memories[view->id.kind].history;
    struct span_finding finding = {.large_percent = usual->least_rise_percent};
    if (usual->baseline.source != BASELINE_BORROWED || history->count < PROVISIONAL_DAYS)
        return finding;
    for (size_t at = history->count - PROVISIONAL_DAYS; at < history->count; at++)
        if (!reading_is_closed(&history->readings[at]))
            add(&finding.rises, usual_rise_percent(usual, history->readings[at].rate_bpm));
    return finding;
}

/* The level is the mean rise, with the latest counted twice because it shows most of a climb. */
static bool fires(const struct way *way, const struct span_finding *finding, double latest_percent)
{
    double each_percent = way->each * finding->large_percent;
    double sum_percent = latest_percent;
    size_t reaching = 0;
    for (size_t at = 0; at < finding->rises.count; at++) {
        sum_percent += finding->rises.values[at];
        reaching += finding->rises.values[at] > each_percent;
    }
    double level_percent = sum_percent / (double)(finding->rises.count + 1);
    return (finding->is_climbing || !way->must_climb) && reaching >= way->rates &&
           latest_percent > each_percent && level_percent >= way->level * finding->large_percent;
}

void rise_judge(const struct slot_view *view, struct verdict *verdict)
{
    struct span_finding findings[SPANS] = {0};
    find_in_slots_together(view, verdict, &findings[SPAN_24_HOURS]);
    find_in_slot_alone(view, verdict, findings);
    findings[SPAN_NEW_SLOT] = find_in_new_slot(view);
    for (const struct way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        if ((int)way->method == view->settings->rule &&
            fires(way, &findings[way->span], verdict_rise_percent(verdict))) {
            verdict->rule = way->rule;
            return;
        }
    }
}
