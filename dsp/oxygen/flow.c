#include "dsp/oxygen/flow.h"

#include <math.h>

#include "base/block.h"
#include "dsp/oxygen/texture.h"
#include "dsp/oxygen/wave.h"

/* Far past any sensor. A larger sample counts as unknown. */
static const float MAX_L_MIN = 1e4F;
/* In heights of a pulse, how far the flow travels in a phase. A start or a kink makes 1 or 2. */
static const double PULSES_TRAVEL = 3;
/* Of the noise: a smaller ripple predicts nothing. */
static const double LEAST_RIPPLE = 2;

void flow_init(struct flow *flow, const struct oxygen_settings *settings, double sample_rate_hz)
{
    struct oxygen_settings direct = *settings;
    direct.response = SENSOR_DIRECT;
    ticks_init(&flow->ticks, &direct, sample_rate_hz);
}

static float as_pressure(float l_min)
{
    return l_min * sqrtf(fabsf(l_min));
}

void flow_add(struct flow *flow, double at, const float *samples_l_min, size_t count)
{
    float run[BLOCK_MAX_SAMPLES];
    flow->samples += count;
    for (size_t first = 0; first < count; first++) {
        size_t length = 0;
        if (flow->known == 0)
            flow->first_l_min = samples_l_min[first];
        for (; first + length < count && fabsf(samples_l_min[first + length]) < MAX_L_MIN;
             length++) {
            float l_min = samples_l_min[first + length];
            run[length] = as_pressure(l_min);
            flow->sum_l_min += l_min;
            flow->moved |= l_min != flow->first_l_min;
        }
        if (length > 0)
            ticks_add(&flow->ticks, at + (double)first * flow->ticks.step, run, length);
        flow->known += length;
        first += length;
    }
}

/* From the lowest to the highest point. */
static double range_of(const float *slope, int count)
{
    float levels[MAX_PHASE_TICKS];
    float level = 0;
    for (int i = 0; i < count; i++)
        levels[i] = level += slope[i] / TICK_HZ;
    return wave_range(levels, count);
}

struct flow_summary flow_end_phase(struct flow *flow)
{
    int count = flow->ticks.per_phase;
    ticks_add(&flow->ticks, count, NULL, 0);
    if (2 * flow->known <= flow->samples)
        return (struct flow_summary){.mean_l_min = NAN};
    const float *slope = ticks_now(&flow->ticks) - count;
    struct flow_summary summary = {
        .mean_l_min = flow->sum_l_min / (double)flow->known,
        .frozen = !flow->moved,
        .noise = texture_noise(slope, count),
    };
    double range = range_of(slope, count);
    double travel = wave_size(slope, count) * (double)count / TICK_HZ;
    bool moving = flow->moved && wave_pressure_size(slope, count) > LEAST_RIPPLE * summary.noise;
    bool unbroken = range < as_pressure((float)summary.mean_l_min);
    summary.rippling = moving && unbroken && summary.mean_l_min > NO_FLOW_L_MIN;
    summary.pulsed = moving && !unbroken && summary.mean_l_min > -NO_FLOW_L_MIN &&
                     range > NO_FLOW_L_MIN && travel > PULSES_TRAVEL * range;
    return summary;
}

void flow_start_phase(struct flow *flow)
{
    ticks_start_phase(&flow->ticks);
    flow->samples = flow->known = 0;
    flow->sum_l_min = 0;
    flow->moved = false;
}
