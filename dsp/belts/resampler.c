#include "dsp/belts/resampler.h"

#include <math.h>
#include <string.h>

#include "dsp/belts/results.h"

static const double CUTOFF_HZ = 10;
/* The filter's reach each way: enough to stop mains hum and all that would alias below 10 Hz. */
static const double REACH_S = 0.2;
/* A gap would blank the filter's whole reach. One no longer than that is crossed in a line. */
static const double MAX_BRIDGE_S = 0.2;

void belts_resampler_init(struct belts_resampler *resampler, double rate_hz, belts_tick_fn *on_tick,
                          void *context)
{
    *resampler =
        (struct belts_resampler){.rate_hz = rate_hz, .on_tick = on_tick, .context = context};
    fir_design(&resampler->low_pass, (int)fmin(ceil(REACH_S * rate_hz), FIR_MAX_HALF), 0,
               fmin(CUTOFF_HZ / rate_hz, 0.5));
}

static void give_tick(const struct belts_resampler *resampler, double place)
{
    int at = (int)place;
    double part = place - at;
    struct belts_tick tick = {.index = resampler->next_tick, .posture = resampler->postures[at]};
    for (int belt = 0; belt < BELTS; belt++) {
        const float *sample = &resampler->samples[belt][at];
        double value = fir_at(&resampler->low_pass, sample);
        if (part > 1e-3)
            value += part * (fir_at(&resampler->low_pass, sample + 1) - value);
        tick.belts[belt] = resampler->origin[belt] + value;
    }
    resampler->on_tick(&tick, resampler->context);
}

/* Gives every tick whose filter is covered, and keeps only the samples that later ones need. */
static void give_ticks(struct belts_resampler *resampler)
{
    int half = resampler->low_pass.half;
    double first_s = resampler->end_s - resampler->count / resampler->rate_hz;
    for (;; resampler->next_tick++) {
        double place =
            ((double)resampler->next_tick / BELTS_TICK_HZ - first_s) * resampler->rate_hz + 1e-4;
        if (place >= resampler->count - half - 1)
            break;
        /* A live clock can step a block on by a little: that tick is late, not lost. */
        give_tick(resampler, fmax(place, half));
    }
    int spare = resampler->count - (2 * half + 2);
    if (spare <= 0)
        return;
    resampler->count -= spare;
    size_t size = (size_t)resampler->count * sizeof(float);
    for (int belt = 0; belt < BELTS; belt++)
        memmove(resampler->samples[belt], resampler->samples[belt] + spare, size);
    memmove(resampler->postures, resampler->postures + spare, size);
}

static void restart(struct belts_resampler *resampler, const struct block *block)
{
    double first_s = block->start_s + resampler->low_pass.half / resampler->rate_hz;
    resampler->next_tick =
        (int64_t)fmax((double)resampler->next_tick, ceil(first_s * BELTS_TICK_HZ - 1e-6));
    resampler->count = 0;
    for (int belt = 0; belt < BELTS; belt++)
        resampler->origin[belt] = block->samples[belt][0];
}

static void bridge(struct belts_resampler *resampler, const struct block *block, int missing)
{
    int last = resampler->count - 1;
    for (int belt = 0; belt < BELTS; belt++) {
        float *samples = resampler->samples[belt];
        double rise = block->samples[belt][0] - resampler->origin[belt] - samples[last];
        for (int i = 1; i <= missing; i++)
            samples[last + i] = (float)(samples[last] + rise * i / (missing + 1));
    }
    for (int i = 1; i <= missing; i++)
        resampler->postures[last + i] = resampler->postures[last];
    resampler->count += missing;
    resampler->end_s = block->start_s;
    give_ticks(resampler);
}

void belts_resampler_feed(struct belts_resampler *resampler, const struct block *block)
{
    double missing_s = block->start_s - resampler->end_s;
    if (resampler->count == 0 || missing_s > MAX_BRIDGE_S)
        restart(resampler, block);
    else if (block->gap_before && missing_s > 0)
        bridge(resampler, block, (int)lround(missing_s * resampler->rate_hz));

    for (int belt = 0; belt < BELTS; belt++) {
        float *to = resampler->samples[belt] + resampler->count;
        for (size_t i = 0; i < block->count; i++)
            to[i] = block->samples[belt][i] - (float)resampler->origin[belt];
    }
    memcpy(resampler->postures + resampler->count, block->samples[BELTS_POSTURE],
           block->count * sizeof(float));
    resampler->count += (int)block->count;
    resampler->end_s = block->start_s + (double)block->count / resampler->rate_hz;
    give_ticks(resampler);
}
