#include "dsp/oxygen/ripple_filter.h"

#include <math.h>
#include <string.h>

#include "dsp/oxygen/wave.h"

/* Between them lies the time constant of any tubing and humidifier. */
static const double SHORT_TAIL_S = 0.1;
static const double LONG_TAIL_S = 0.6;
/* The shortest time constant with which a direct sensor lets a steady pressure fade. */
static const double DIRECT_FADING_S = 1.5;
/* Both signals are smoothed twice with this before the fit, or the flow's noise would shrink it. */
static const double SMOOTHING_S = 0.25;
/* Of a phase's power: however little its own fit leaves, it counts as if it left this. */
static const double LEAST_LEFT = 0.001;

/*
 * The longest span gives the filter. A shorter one takes its place if it leaves under this share of
 * what that filter leaves. One phase must show far more, as a patient can be in step for so long.
 */
static const struct {
    double memory_s, replaces_under;
} SPANS[FILTER_SPANS] = {{0, 0.1}, {60, 0.6}, {900, 0}};

enum {
    SWEEPS = 200, /* over the weights: enough to settle within 1% of the ripple */
};

void ripple_filter_init(struct ripple_filter *filter, const struct oxygen_settings *settings)
{
    filter->count = settings->response == SENSOR_DIRECT ? FILTER_INPUTS : FILTER_BANK;
}

/* `to` may be `from`. */
static void smooth(const float *from, int count, double time_constant_s, float *to)
{
    float share = (float)(1 / (1 + time_constant_s * TICK_HZ));
    float level = 0;
    for (int i = 0; i < count; i++)
        to[i] = level += share * (from[i] - level);
}

static void fill_inputs(struct ripple_filter *filter, const float *flow_now, int count)
{
    const float *first = flow_now - count;
    for (int delay = 0; delay < FILTER_DELAYS; delay++)
        memcpy(filter->inputs[delay], first - delay, (size_t)count * sizeof(float));
    smooth(first - FILTER_DELAYS, count, SHORT_TAIL_S, filter->inputs[FILTER_DELAYS]);
    smooth(first - FILTER_DELAYS, count, LONG_TAIL_S, filter->inputs[FILTER_DELAYS + 1]);
    for (int k = FILTER_BANK; k < filter->count; k++) {
        const float *whole = filter->inputs[k - FILTER_BANK];
        smooth(whole, count, DIRECT_FADING_S, filter->inputs[k]);
        for (int i = 0; i < count; i++)
            filter->inputs[k][i] = whole[i] - filter->inputs[k][i];
    }
}

static void measure(struct ripple_filter *filter, struct past pressure, const float *flow_now,
                    struct products *products)
{
    int count = FILTER_WARM_TICKS + pressure.count;
    fill_inputs(filter, flow_now, count);
    memcpy(filter->inputs[filter->count], pressure.now - count, (size_t)count * sizeof(float));
    for (int k = 0; k <= filter->count; k++) {
        float *input = filter->inputs[k];
        smooth(input, count, SMOOTHING_S, input);
        smooth(input, count, SMOOTHING_S, input);
        input += FILTER_WARM_TICKS;
        wave_centre(input, pressure.count, input);
        for (int j = 0; j <= k; j++)
            products->of[k][j] = products->of[j][k] =
                wave_dot(input, filter->inputs[j] + FILTER_WARM_TICKS, pressure.count);
    }
}

/* Of the products of input `k`, or of the pressure, with what the weights leave of the pressure. */
static double unexplained(const struct products *products, int count, const double *weights, int k)
{
    double sum = products->of[k][count];
    for (int j = 0; j < count; j++)
        sum -= products->of[k][j] * weights[j];
    return sum;
}

static double power_left(const struct products *products, int count, const double *weights)
{
    double power = unexplained(products, count, weights, count);
    for (int k = 0; k < count; k++)
        power -= weights[k] * unexplained(products, count, weights, k);
    return fmax(power, 0);
}

/*
 * Improves one weight after another. The sign is that of the pressure sensor's plumbing. It is read
 * with the flow a tick ahead, where the trace of the breaths has the same sign as the ripple. With
 * the other sign, a delay would turn that trace into the breaths themselves.
 */
static double fit(const struct products *products, int count, double *weights)
{
    double sign = copysign(1, products->of[FLOW_AHEAD_TICKS - 1][count]);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int k = 0; k < count; k++) {
            double step =
                unexplained(products, count, weights, k) / (products->of[k][k] + WAVE_TINY);
            weights[k] = sign * (weights[k] + step) > 0 ? weights[k] + step : 0;
        }
    }
    return power_left(products, count, weights);
}

/* A phase counts by how little else was in it, so one without the patient is worth hours. */
static void remember(struct ripple_filter *filter, const struct products *phase, int ticks)
{
    int count = filter->count;
    double own[FILTER_INPUTS];
    memcpy(own, filter->weights, sizeof own);
    double weight = 1 / (fit(phase, count, own) + LEAST_LEFT * phase->of[count][count] + WAVE_TINY);
    for (int span = 0; span < FILTER_SPANS; span++) {
        double kept = SPANS[span].memory_s / (SPANS[span].memory_s + (double)ticks / TICK_HZ);
        struct products *sums = &filter->spans[span];
        for (int k = 0; k <= count; k++)
            for (int j = 0; j <= count; j++)
                sums->of[k][j] = kept * sums->of[k][j] + weight * phase->of[k][j];
    }
}

bool ripple_filter_learn(struct ripple_filter *filter, struct past pressure, const float *flow_now)
{
    struct products phase = {0};
    measure(filter, pressure, flow_now, &phase);
    remember(filter, &phase, pressure.count);
    fit(&filter->spans[FILTER_SPANS - 1], filter->count, filter->weights);
    for (int span = 0; span < FILTER_SPANS - 1; span++) {
        const struct products *recent = &filter->spans[span];
        double weights[FILTER_INPUTS];
        memcpy(weights, filter->weights, sizeof weights);
        double left = power_left(recent, filter->count, weights);
        if (fit(recent, filter->count, weights) >= SPANS[span].replaces_under * left)
            continue;
        for (int longer = span + 1; longer < FILTER_SPANS; longer++)
            filter->spans[longer] = *recent;
        memcpy(filter->weights, weights, sizeof weights);
        return true;
    }
    return false;
}

void ripple_filter_predict(struct ripple_filter *filter, struct past flow, float *ripple)
{
    fill_inputs(filter, flow.now, FILTER_WARM_TICKS + flow.count);
    memset(ripple, 0, (size_t)flow.count * sizeof(float));
    for (int k = 0; k < filter->count; k++)
        for (int i = 0; i < flow.count; i++)
            ripple[i] += (float)filter->weights[k] * filter->inputs[k][FILTER_WARM_TICKS + i];
}

double ripple_filter_noise_gain(struct ripple_filter *filter)
{
    enum {
        COUNT = FILTER_WARM_TICKS,
        PAST = FILTER_DELAYS + FILTER_WARM_TICKS
    };
    const float impulse[PAST + COUNT] = {[PAST] = 1};
    float response[COUNT];
    ripple_filter_predict(filter, (struct past){impulse + PAST + COUNT, COUNT}, response);
    return sqrtf(wave_dot(response, response, COUNT));
}
