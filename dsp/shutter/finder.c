#include "dsp/shutter/finder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dsp/shutter/decay.h"
#include "dsp/shutter/measure.h"

/* Holds a long occlusion and the decay after it. The buffer is twice this, and slides by halves. */
static const double KEPT_S = 5;
/* Quick enough to follow a shutter, slow enough that noise does not look like one. */
static const double SMOOTHING_S = 0.004;
/* Above what quiet breathing drives through the open tube, and below any useful trial. */
static const double CLOSED_PA = 100;
/* No open tube resists this much, so pressure that moves less air has a shutter behind it. */
static const double CLOSED_PA_S_L = 1000;
/* Once open, the tube's share of the pressure is less than this, even with the widest airways. */
static const double OPEN_SHARE = 0.7;

void shutter_finder_init(struct shutter_finder *finder, const struct shutter_settings *settings,
                         double rate_hz, shutter_handler *handler, void *context)
{
    int capacity = 2 * (int)(KEPT_S * rate_hz);
    *finder = (struct shutter_finder){
        .settings = *settings,
        .handler = handler,
        .context = context,
        .trace = {.pressure_pa = memory_new(capacity, sizeof(float)),
                  .flow_l_s = memory_new(capacity, sizeof(float)),
                  .rate_hz = rate_hz,
                  .clipped_at = -1},
        .capacity = capacity,
        .fall = -1,
    };
}

void shutter_finder_finish(struct shutter_finder *finder)
{
    free(finder->trace.pressure_pa);
    free(finder->trace.flow_l_s);
}

void shutter_finder_flush(struct shutter_finder *finder)
{
    struct shutter_trial trial;
    int fall = finder->fall;
    finder->fall = -1;
    if (fall >= 0 && shutter_trial_measure(&finder->settings, &finder->trace, fall, &trial)) {
        trial.opened_s += finder->start_s;
        finder->handler(&trial, finder->context);
    }
}

static void restart_after_gap(struct shutter_finder *finder)
{
    shutter_finder_flush(finder);
    finder->trace.count = 0;
    finder->trace.after_gap = true;
    finder->trace.clipped_at = -1;
    finder->pressure_pa = finder->flow_l_s = finder->occlusion_pa = 0;
}

static void drop_older_half(struct shutter_finder *finder)
{
    struct shutter_trace *trace = &finder->trace;
    int half = finder->capacity / 2;
    memcpy(trace->pressure_pa, trace->pressure_pa + half, half * sizeof(float));
    memcpy(trace->flow_l_s, trace->flow_l_s + half, half * sizeof(float));
    trace->count = half;
    trace->after_gap = false;
    trace->clipped_at = (int)fmax(-1, trace->clipped_at - half);
    finder->fall = (int)fmax(-1, finder->fall - half);
}

static void watch_for_opening(struct shutter_finder *finder, double pressure_pa, double flow_l_s)
{
    double weight = 1 / (1 + SMOOTHING_S * finder->trace.rate_hz);
    finder->pressure_pa += weight * (pressure_pa - finder->pressure_pa);
    finder->flow_l_s += weight * (flow_l_s - finder->flow_l_s);
    if (finder->pressure_pa > fmax(CLOSED_PA, CLOSED_PA_S_L * fabs(finder->flow_l_s))) {
        finder->occlusion_pa = fmax(finder->occlusion_pa, finder->pressure_pa);
    } else if (finder->occlusion_pa > 0 &&
               finder->pressure_pa < OPEN_SHARE * finder->occlusion_pa) {
        shutter_finder_flush(finder);
        finder->fall = finder->trace.count - 1;
        finder->occlusion_pa = 0;
    }
}

static float flow_of(const struct shutter_tube *tube, const struct block *block, size_t i)
{
    if (tube->suction_pa_s2_l2 > 0)
        return sqrt(fmax(0, -block->samples[SHUTTER_PRESSURE][i]) / tube->suction_pa_s2_l2);
    return block->samples[SHUTTER_FLOW][i];
}

void shutter_finder_feed(struct shutter_finder *finder, const struct block *block)
{
    struct shutter_trace *trace = &finder->trace;
    if (block->gap_before)
        restart_after_gap(finder);
    int decay = trace_samples(trace, DECAY_S);
    for (size_t i = 0; i < block->count; i++) {
        if (trace->count == finder->capacity)
            drop_older_half(finder);
        int at = trace->count++;
        finder->start_s = block->start_s + ((double)i - at) / trace->rate_hz;
        trace->pressure_pa[at] = block->samples[SHUTTER_PRESSURE][i];
        trace->flow_l_s[at] = flow_of(&finder->settings.tube, block, i);
        if (block->clipped)
            trace->clipped_at = at;
        watch_for_opening(finder, trace->pressure_pa[at], trace->flow_l_s[at]);
        if (finder->fall >= 0 && at - finder->fall >= decay)
            shutter_finder_flush(finder);
    }
}
