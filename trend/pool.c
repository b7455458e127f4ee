#include "trend/pool.h"

#include <math.h>

/* A mean of slots is steadier than one slot, so each further one takes this off the least rise. */
static const double LEAST_RISE_PER_POOLED_SLOT = 0.12;

/* The settings suit a patient whose slots have this share of their variance in common. */
static const double SHARED_VARIANCE = 0.5;

struct pool pool_before(const struct slot_view *view, int days_ago)
{
    struct pool pool = {.rises_percent = {NAN, NAN, NAN}};
    double sum = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct usual *usual = &view->usuals[kind];
        const struct reading *reading = history_on(
            &view->memories[kind].history, view->id.day - days_ago - (kind > view->id.kind));
        if (!reading || usual->baseline.source == BASELINE_BORROWED ||
            usual->baseline.source == BASELINE_NONE)
            continue;
        pool.rises_percent[kind] = usual_rise_percent(usual, reading->rate_bpm);
        pool.slots++;
        pool.in_episode |= reading->in_episode;
        sum += pool.rises_percent[kind];
    }
    pool.mean_percent = pool.slots ? sum / pool.slots : NAN;
    return pool;
}

/*
 * Slots that move in step make a mean that is hardly steadier than one of them. This gives how much
 * more the mean has varied than SHARED_VARIANCE would have it, and at least 1. It compares the
 * changes from day to day before the window, which a change of baseline does not disturb.
 */
static double in_step_factor(const struct slot_view *view, int slots)
{
    const struct trend_settings *settings = view->settings;
    double of_mean = 0, of_slots = 0;
    struct pool later = pool_before(view, settings->window_days);
    for (int day = 1; day < settings->baseline_days; day++) {
        struct pool pool = pool_before(view, settings->window_days + day);
        if (pool.slots == slots && later.slots == slots && !pool.in_episode && !later.in_episode) {
            of_mean += pow(later.mean_percent - pool.mean_percent, 2);
            for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
                double change = later.rises_percent[kind] - pool.rises_percent[kind];
                of_slots += isnan(change) ? 0 : change * change / slots;
            }
        }
        later = pool;
    }
    double expected = of_slots * (SHARED_VARIANCE + (1 - SHARED_VARIANCE) / slots);
    return expected > 0 ? sqrt(fmax(1, of_mean / expected)) : 1;
}

double pool_large_percent(const struct slot_view *view, const struct pool *pool)
{
    double least_sum = 0, varied_sum = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        if (isnan(pool->rises_percent[kind]))
            continue;
        least_sum += view->usuals[kind].least_rise_percent;
        varied_sum += view->usuals[kind].varied_percent;
    }
    return fmax(least_sum * (1 - LEAST_RISE_PER_POOLED_SLOT * (pool->slots - 1)),
                varied_sum * in_step_factor(view, pool->slots)) /
           pool->slots;
}
