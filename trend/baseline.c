#include "trend/baseline.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

/* The share of the days that is left out of the mean at each end, so that a cold or a bad reading
 * does not move it. A plain mean gives more false alerts, and catches fewer rises. */
static const double TRIMMED_SHARE = 0.2;

/* One standard deviation above the median. Slow days raise no alert, so they must not hide one. */
static const double SPREAD_QUANTILE = 0.84;

/* Of the way from the former baseline to an adopted one: a rate this near has returned. The former
 * one then serves again, or a late recovery would hide the next rise. */
static const double RETURNED_SHARE = 1.0 / 3;

/* A patient who starts this much faster than they soon become was still unwell, as after a
 * discharge, and such a baseline would hide the relapse. The ratio is that of a large rise over a
 * baseline of three days. */
static const double SICK_START_RATIO = 1.25;

/* Places in a history, from `first` to before `end`. */
struct day_span {
    size_t first, end;
};

struct rates {
    double bpm[TREND_HISTORY_DAYS];
    size_t count;
};

/* Adds the days of a span that may count. An episode's days do only if they were adopted. */
static void collect(struct rates *rates, const struct history *history, struct day_span span,
                    bool with_adopted)
{
    for (size_t at = span.first; at < span.end; at++) {
        const struct reading *reading = &history->readings[at];
        if (!reading->before_rebaseline && !reading->beyond_limit &&
            (!reading->in_episode || (with_adopted && reading->adopted)))
            rates->bpm[rates->count++] = reading->rate_bpm;
    }
}

/* Of the last baseline_days among the rates, which it sorts. */
static struct baseline summarise(struct rates *rates, const struct trend_settings *settings,
                                 enum baseline_source source)
{
    if (rates->count < PROVISIONAL_DAYS)
        return (struct baseline){BASELINE_NONE, NAN, NAN};
    size_t count = (size_t)fmin((double)rates->count, settings->baseline_days);
    double *bpm = rates->bpm + rates->count - count;
    double median_bpm = stats_median(bpm, count);
    size_t trimmed = (size_t)lround(TRIMMED_SHARE * (double)count);
    return (struct baseline){
        .source = source,
        .rate_bpm = stats_mean(bpm + trimmed, count - 2 * trimmed),
        .spread_bpm = stats_quantile(bpm, count, SPREAD_QUANTILE) - median_bpm,
        .days = (int)count,
    };
}

static double level_bpm(const struct history *history, const struct trend_settings *settings,
                        struct day_span span, bool with_adopted)
{
    struct rates rates = {0};
    collect(&rates, history, span, with_adopted);
    return summarise(&rates, settings, BASELINE_OWN).rate_bpm;
}

/* The latest run of adopted days. It is empty, and at the start, if there is none. */
static struct day_span last_adopted(const struct history *history)
{
    struct day_span span = {.end = history->count};
    while (span.end > 0 && !history->readings[span.end - 1].adopted)
        span.end--;
    span.first = span.end;
    while (span.first > 0 && history->readings[span.first - 1].adopted)
        span.first--;
    return span;
}

/* Where the rate went back to the former baseline for some days in a row; `end` if it has not. */
static size_t find_return(const struct history *history, const struct trend_settings *settings,
                          struct day_span adopted, size_t end)
{
    double former_bpm = level_bpm(history, settings, (struct day_span){0, adopted.first}, false);
    double adopted_bpm = level_bpm(history, settings, adopted, true);
    size_t first = adopted.end;
    for (size_t at = first; at < end; at++) {
        double share = (history->readings[at].rate_bpm - former_bpm) / (adopted_bpm - former_bpm);
        if (!(share < RETURNED_SHARE))
            first = at + 1;
        else if (at + 1 - first == PROVISIONAL_DAYS)
            return first;
    }
    return end;
}

/* The days before `end` that count, as the readings before `today` decide it. */
static struct rates counted_rates(const struct history *history,
                                  const struct trend_settings *settings, size_t end, size_t today)
{
    struct rates rates = {0};
    struct day_span adopted = last_adopted(history);
    size_t returned = find_return(history, settings, adopted, today);
    if (returned == today) {
        collect(&rates, history, (struct day_span){adopted.first, end}, true);
    } else {
        collect(&rates, history, (struct day_span){0, adopted.first}, false);
        collect(&rates, history, (struct day_span){returned, end}, false);
    }
    return rates;
}

/* Of the PROVISIONAL_DAYS rates from `first` on. */
static double quantile_from(const struct rates *rates, size_t first, double share)
{
    double bpm[PROVISIONAL_DAYS];
    memcpy(bpm, rates->bpm + first, sizeof bpm);
    return stats_quantile(bpm, PROVISIONAL_DAYS, share);
}

/* How many of the first rates to leave out, because those that soon followed were much lower. */
static size_t count_sick_first_days(const struct rates *rates,
                                    const struct trend_settings *settings)
{
    size_t learning_days = (size_t)settings->window_days + (size_t)settings->min_baseline_days;
    size_t first = 0;
    for (size_t at = 1; at <= learning_days && at + PROVISIONAL_DAYS <= rates->count; at++)
        if (quantile_from(rates, first, 0.5) >= SICK_START_RATIO * quantile_from(rates, at, 1))
            first = at;
    return first;
}

struct baseline baseline_of(const struct history *history, const struct trend_settings *settings,
                            int32_t today)
{
    size_t window_at = history_find(history, window_start(settings, today));
    size_t today_at = history_find(history, today);
    size_t end = counted_rates(history, settings, window_at, today_at).count;
    struct rates rates = counted_rates(history, settings, today_at, today_at);
    size_t first = count_sick_first_days(&rates, settings);
    bool is_full = end >= first + (size_t)settings->min_baseline_days;
    end = (size_t)fmin(fmax((double)end, (double)(first + PROVISIONAL_DAYS)), (double)rates.count);
    rates.count = end - first;
    memmove(rates.bpm, rates.bpm + first, rates.count * sizeof *rates.bpm);
    return summarise(&rates, settings, is_full ? BASELINE_OWN : BASELINE_PROVISIONAL);
}

/* The episode's last min_baseline_days before the window. Earlier ones may be the worst of it. */
static struct day_span days_to_adopt(const struct history *history,
                                     const struct trend_settings *settings, int32_t today)
{
    struct day_span span = {.end = history_find(history, window_start(settings, today))};
    span.first = span.end;
    while (span.first > 0 && span.end - span.first < (size_t)settings->min_baseline_days &&
           history->readings[span.first - 1].in_episode)
        span.first--;
    return span;
}

double baseline_to_adopt_bpm(const struct history *history, const struct trend_settings *settings,
                             int32_t today)
{
    struct day_span span = days_to_adopt(history, settings, today);
    struct rates rates = {0};
    for (size_t at = span.first; at < span.end; at++)
        rates.bpm[rates.count++] = history->readings[at].rate_bpm;
    return rates.count < (size_t)settings->min_baseline_days
               ? NAN
               : summarise(&rates, settings, BASELINE_OWN).rate_bpm;
}

void baseline_adopt(struct history *history, const struct trend_settings *settings, int32_t today)
{
    struct day_span span = days_to_adopt(history, settings, today);
    /* A slot that is no longer measured keeps its baseline, since its last days were sick ones. */
    if (span.end == history->count)
        return;
    for (size_t at = span.first; at < history->count; at++)
        history->readings[at].adopted = true;
}
