#include "dsp/shutter/decay.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Flow peaks 15 to 30 ms after a quick shutter starts to open, and 60 ms after a slow one. */
static const double PEAK_WITHIN_S = 0.065;
/* A plain mean this short lowers the peak by under 1%, and cannot overshoot as a fit would. */
static const double PEAK_REACH_S = 0.002;
/* Five time constants of the central airways, which make the steep stretch after the peak. */
static const double STEEP_S = 0.05;
/* In a stiff lung the steep stretch is cut short here, or no flow would be left to fit. */
static const double STEEP_SHARE = 0.45;
/* Near quiet breathing, or half of a flow that was never much more, the person takes over. */
static const double QUIET_L_S = 1;
static const double QUIET_SHARE = 0.5;
/* Reflexes set in after about this long, so later flow is used only if noise calls for it. */
static const double RELAXED_S = 0.3;
static const double SLOPE_PRECISION = 0.01;
/* Slowing air pushes itself along, which reads as less resistance. Lungs have 0.5 to 1 of this. */
static const double INERTANCE_PA_S2_L = 0.75;
/* Enough for the tube's growth to settle to 0.1%. */
enum {
    FIT_ROUNDS = 4
};
/* One sensor's reading passes zero within this when the shutter is quick. */
static const double QUICK_S = 0.004;

double decay_calm_flow(const struct decay *decay, int at)
{
    return trace_smooth(&decay->trace, decay->trace.flow_l_s, at, DECAY_CALM_S);
}

static void find_peak(struct decay *decay)
{
    const struct shutter_trace *trace = &decay->trace;
    for (int i = 0; i < trace->count && i < trace_samples(trace, PEAK_WITHIN_S); i++) {
        double flow_l_s = trace_smooth(trace, trace->flow_l_s, i, PEAK_REACH_S);
        if (flow_l_s > decay->peak_flow_l_s) {
            decay->peak_flow_l_s = flow_l_s;
            decay->peak = i;
        }
    }
}

/*
 * While a slow shutter opens, pressure hides the suction from a lone sensor. But it is the flow,
 * through the airways, that lowers the pressure: so the one has risen as far as the other fell.
 */
static void recover_hidden_flow(struct decay *decay)
{
    struct shutter_trace *trace = &decay->trace;
    int quick = trace_samples(trace, QUICK_S);
    if (quick >= decay->peak || trace->pressure_pa[quick] <= 0)
        return;
    double fall_pa = decay->pressure_pa - trace->pressure_pa[decay->peak];
    for (int i = 1; i < decay->peak; i++)
        trace->flow_l_s[i] =
            decay->peak_flow_l_s * (decay->pressure_pa - trace->pressure_pa[i]) / fall_pa;
}

/* The first sample from `from`, and before `to`, at which the flow is down to `flow_l_s`. */
static int first_below(const struct decay *decay, int from, int to, double flow_l_s)
{
    int step = trace_samples(&decay->trace, PEAK_REACH_S);
    to = (int)fmin(to, decay->trace.count);
    for (int i = from; i < to; i += step)
        if (decay_calm_flow(decay, i) < flow_l_s)
            return i;
    return to;
}

static void find_straight_part(struct decay *decay)
{
    const struct shutter_trace *trace = &decay->trace;
    int calm = trace_samples(trace, DECAY_CALM_S);
    int latest = decay->peak + trace_samples(trace, STEEP_S);
    decay->from =
        first_below(decay, decay->peak + calm, latest, STEEP_SHARE * decay->peak_flow_l_s);
    decay->to = decay->from;
    if (decay->from == trace->count)
        return;
    double quiet_l_s = fmin(QUIET_L_S, QUIET_SHARE * decay_calm_flow(decay, decay->from));
    /* Stop short, in case it is the shutter closing again that ends the flow. */
    decay->to = first_below(decay, decay->from, trace->count, quiet_l_s) - 2 * calm;
    decay->noise_l_s = fmax(decay->noise_l_s, trace_noise(trace->flow_l_s, decay->from, decay->to));
}

void decay_init(struct decay *decay, const struct shutter_tube *tube,
                const struct shutter_trace *trace, const struct opening *opening)
{
    int count = (int)fmin(trace->count - opening->at, trace_samples(trace, DECAY_S));
    float *flow_l_s = memory_new(count, sizeof(float));
    for (int i = 0; i < count; i++)
        flow_l_s[i] = opening->direction * (trace->flow_l_s[opening->at + i] - opening->zero_l_s);
    *decay = (struct decay){
        .tube = tube,
        .trace = {trace->pressure_pa + opening->at, flow_l_s, count, trace->rate_hz},
        .volume_l = memory_new(count, sizeof(float)),
        .pressure_pa = opening->pressure_pa,
        .noise_l_s = opening->noise_l_s,
    };
    find_peak(decay);
    if (tube->suction_pa_s2_l2 > 0)
        recover_hidden_flow(decay);
    double volume_l = 0;
    for (int i = 1; i < count; i++) {
        volume_l += (flow_l_s[i - 1] + flow_l_s[i]) / 2 / trace->rate_hz;
        decay->volume_l[i] = volume_l;
    }
    find_straight_part(decay);
}

void decay_finish(struct decay *decay)
{
    free(decay->trace.flow_l_s);
    free(decay->volume_l);
}

/*
 * A relaxed lung obeys  pressure - volume / C = (Raw + Rbt + growth * flow) * flow.  Divided by
 * Raw + Rbt, that is a line; so each round straightens the curve with the last round's Raw.
 */
struct decay_line decay_fit(const struct decay *decay, int from, int to)
{
    const struct shutter_tube *tube = decay->tube;
    struct decay_line fit = {0};
    double total_pa_s_l = decay->pressure_pa / decay->peak_flow_l_s;
    for (int round = 0; round < (tube->growth_pa_s2_l2 > 0 ? FIT_ROUNDS : 1); round++) {
        fit.bend = tube->growth_pa_s2_l2 / total_pa_s_l;
        struct line_sums sums = {0};
        for (int i = from; i < to; i++) {
            double flow_l_s = decay->trace.flow_l_s[i];
            line_add(&sums, decay->volume_l[i], flow_l_s * (1 + fit.bend * flow_l_s));
        }
        fit.line = line_fit(&sums);
        total_pa_s_l = decay->pressure_pa / fit.line.intercept;
    }
    fit.resistance_pa_s_l =
        total_pa_s_l - tube->resistance_pa_s_l - INERTANCE_PA_S2_L * fit.line.slope;
    fit.compliance_l_pa = -1 / (total_pa_s_l * fit.line.slope);
    return fit;
}

struct decay_line decay_straight_part(const struct decay *decay)
{
    int step = trace_samples(&decay->trace, STEEP_S);
    for (int to = trace_samples(&decay->trace, RELAXED_S); to < decay->to; to += step) {
        struct decay_line fit = decay_fit(decay, decay->from, to);
        if (decay->noise_l_s * fit.line.slope_error < SLOPE_PRECISION * -fit.line.slope)
            return fit;
    }
    return decay_fit(decay, decay->from, decay->to);
}
