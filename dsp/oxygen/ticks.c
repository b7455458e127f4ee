#include "dsp/oxygen/ticks.h"

#include <string.h>

#include "base/cleanup.h"
#include "base/stats.h"

/* Of a derivative sensor. It only scales amplitudes: the rate does not depend on it. */
static const double TIME_CONSTANT_S = 0.1;
/* Far past any sensor, and small enough that sums of squares fit in a float. */
static const double MAX_SLOPE_PA_S = 1e9;
/* In ticks: rounding must not leave a phase waiting for one more sample. */
static const double SLACK = 0.002;

void ticks_init(struct ticks *ticks, const struct oxygen_settings *settings, double sample_rate_hz)
{
    *ticks = (struct ticks){
        .direct = settings->response == SENSOR_DIRECT,
        .step = TICK_HZ / sample_rate_hz,
        .per_phase = settings->phase_s * TICK_HZ,
    };
}

static float *open_tick(struct ticks *ticks)
{
    return &ticks->slope[COUNT_OF(ticks->slope) - ticks->per_phase + ticks->filled];
}

static void close_tick(struct ticks *ticks)
{
    bool sampled = ticks->open.weight * ticks->step > 0.25;
    double level = sampled ? ticks->open.sum / ticks->open.weight : ticks->level;
    double slope = level * (1 / TIME_CONSTANT_S);
    if (ticks->direct)
        slope = ticks->unbroken ? (level - ticks->level) * TICK_HZ : 0;
    /* One lost tick is bridged; in a longer gap the pressure stands still. */
    if (!sampled && !ticks->unbroken)
        slope = 0;
    *open_tick(ticks) = (float)stats_clamp(slope, -MAX_SLOPE_PA_S, MAX_SLOPE_PA_S);

    ticks->level = level;
    ticks->unbroken = sampled;
    ticks->missing += !sampled;
    ticks->filled++;
    ticks->open = ticks->next;
    ticks->next = (struct tick_sum){0};
}

/*
 * Each sample is shared between the ticks on either side. That triangular kernel has a double null
 * at every multiple of the tick rate, which is just what would alias into the breathing band.
 */
size_t ticks_add(struct ticks *ticks, double at, const float *samples, size_t count)
{
    size_t taken = 0;
    while (!ticks_full(ticks)) {
        double past_tick = at + (double)taken * ticks->step - ticks->filled;
        struct tick_sum all = {0};
        struct tick_sum later = {0};
        for (; taken < count && past_tick < 1 - SLACK; taken++) {
            double share = past_tick > 0 ? past_tick : 0;
            all = (struct tick_sum){all.sum + samples[taken], all.weight + 1};
            later = (struct tick_sum){later.sum + share * samples[taken], later.weight + share};
            past_tick += ticks->step;
        }
        ticks->open.sum += all.sum - later.sum;
        ticks->open.weight += all.weight - later.weight;
        ticks->next.sum += later.sum;
        ticks->next.weight += later.weight;
        if (past_tick < 1 - SLACK)
            break;
        close_tick(ticks);
    }
    return taken;
}

void ticks_start_phase(struct ticks *ticks)
{
    memmove(ticks->slope, ticks->slope + ticks->per_phase,
            (COUNT_OF(ticks->slope) - (size_t)ticks->per_phase) * sizeof(float));
    ticks->filled = 0;
    ticks->missing = 0;
}
