#include "trend/history.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

/* Of the days, at each end, left out of the mean: a cold, a party, a bad reading. */
static const double TRIMMED_SHARE = 0.2;

/* One standard deviation above the median. Slow days raise no alert, so they must not hide one. */
static const double SPREAD_QUANTILE = 0.84;

static void drop_oldest(struct history *history, size_t count)
{
    history->count -= count;
    memmove(history->readings, history->readings + count, history->count * sizeof(struct reading));
}

void history_add(struct history *history, struct reading reading)
{
    if (history->count == TREND_HISTORY_DAYS)
        drop_oldest(history, 1);
    history->readings[history->count++] = reading;
}

size_t history_find(const struct history *history, int32_t day)
{
    size_t at = history->count;
    while (at > 0 && history->readings[at - 1].day >= day)
        at--;
    return at;
}

static struct baseline summarise(double *rates_bpm, size_t count)
{
    double median_bpm = stats_median(rates_bpm, count); /* which sorts them */
    size_t trimmed = (size_t)lround(TRIMMED_SHARE * (double)count);
    return (struct baseline){
        .rate_bpm = stats_mean(rates_bpm + trimmed, count - 2 * trimmed),
        .spread_bpm = stats_quantile(rates_bpm, count, SPREAD_QUANTILE) - median_bpm,
        .days = count,
    };
}

struct baseline history_baseline(const struct history *history,
                                 const struct trend_settings *settings, int32_t today)
{
    double rates_bpm[TREND_MAX_BASELINE_DAYS];
    size_t count = 0;
    size_t at = history_find(history, today - settings->window_days + 1);
    while (at > 0 && count < (size_t)settings->baseline_days) {
        const struct reading *reading = &history->readings[--at];
        if (!reading->in_episode && today - reading->day < TREND_HISTORY_DAYS)
            rates_bpm[count++] = reading->rate_bpm;
    }
    if (count < (size_t)settings->min_baseline_days)
        return (struct baseline){NAN, NAN, count};
    return summarise(rates_bpm, count);
}

void history_adopt_episode(struct history *history, int32_t opened_day)
{
    drop_oldest(history, history_find(history, opened_day));
    for (size_t i = 0; i < history->count; i++)
        history->readings[i].in_episode = false;
}
