#include "daemon/oxygen_flow.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"
#include "uplink/json.h"

/* Longer than a machine takes to start, and the monitor to know it again. */
static const double STUCK_FAULT_S = 5 * MINUTE_S;
/* Longer than anyone sits on a tube, and before the pressure sensor is blamed for the swings. */
static const double BLOCKED_FAULT_S = 3 * MINUTE_S;
/* Behind a kink the ripple grows many times over. The usual pressure has the breaths in it too. */
static const double DAMMED_OVER_USUAL = 2.5;
/* The ripple may pass for breathing at first, but nobody breathes this much harder for minutes. */
static const double NO_BREATH_OVER_USUAL = 10;
/* Over the noise of any pressure sensor, which may be stuck at the end of its range. */
static const double LEAST_DAMMED_PA = 2;
/* The usual pressure follows about the last twenty phases. */
static const double USUAL_WEIGHT = 0.05;
/* Further under zero than a sensor's zero drifts. */
static const double BACKWARDS_L_MIN = -0.4;
/* A demand valve gives nothing during an apnea, and none that counts as use is this long. */
static const double PULSES_PAUSE_S = 3 * MINUTE_S;

static void add_to_tally(struct tube_tally *tally, const struct block *block)
{
    for (size_t i = 0; i < block->count; i++) {
        double pa = block->samples[OXYGEN_PRESSURE][i];
        tally->sum_pa += pa;
        tally->sum_of_squares += pa * pa;
    }
    tally->count += block->count;
}

static bool lacks_flow(const struct block *block)
{
    for (size_t i = 0; i < block->count; i++)
        if (!isnan(block->samples[OXYGEN_FLOW][i]))
            return false;
    return true;
}

void oxygen_flow_add_block(struct oxygen_flow *flow, const struct block *block, size_t channels,
                           const char *failure)
{
    if (flow->is_tally_read)
        flow->tally = (struct tube_tally){0};
    flow->is_tally_read = false;
    add_to_tally(&flow->tally, block);
    if (channels > OXYGEN_FLOW && flow->config->source != SOURCE_SENSOR && lacks_flow(block))
        failure = "the recording or the simulation has none";
    if (failure)
        fault_report(flow->patient, FAULT_FLOW_SENSOR_LOST, "%s", failure);
    else
        fault_clear(flow->patient, FAULT_FLOW_SENSOR_LOST);
}

double tube_tally_mean_pa(const struct tube_tally *tally)
{
    return tally->sum_pa / (double)tally->count;
}

static double rms_pa(const struct tube_tally *tally)
{
    double mean_pa = tube_tally_mean_pa(tally);
    return sqrt(fmax(0, tally->sum_of_squares / (double)tally->count - mean_pa * mean_pa));
}

/*
 * No flow alone may be a machine that is off, or a dead flow sensor. Behind a kink the machine also
 * drives the pressure far harder than usual. A kink before the tap cannot be told from the first.
 */
static bool follow_blockage(struct oxygen_flow *flow, const struct phase *phase,
                            const struct oxygen_view *view)
{
    double l_min = isnan(view->flow_l_min) ? *flow->machine_l_min : view->flow_l_min;
    double pressure_pa = rms_pa(&flow->tally);
    double *usual_pa = &flow->usual_rms_pa;
    if (l_min >= NO_FLOW_L_MIN)
        fault_clear(flow->patient, FAULT_TUBE_BLOCKED);
    if (l_min >= NO_FLOW_L_MIN && phase->state == THERAPY_IN_USE) {
        double step_pa =
            fmin(pressure_pa - *usual_pa, *usual_pa); /* so that a jolt counts little */
        *usual_pa = *usual_pa > 0 ? *usual_pa + USUAL_WEIGHT * step_pa : pressure_pa;
    }
    bool is_dammed = pressure_pa > fmax(LEAST_DAMMED_PA, DAMMED_OVER_USUAL * *usual_pa) &&
                     (*usual_pa > 0 || phase->reason == REASON_CLIPPED);
    if (!(l_min < NO_FLOW_L_MIN && is_dammed))
        flow->blocked_s = 0;
    else if (phase->state != THERAPY_IN_USE || pressure_pa > NO_BREATH_OVER_USUAL * *usual_pa)
        flow->blocked_s += phase->duration_s;
    if (flow->blocked_s >= BLOCKED_FAULT_S)
        fault_report(flow->patient, FAULT_TUBE_BLOCKED,
                     "the machine runs, and no oxygen has flowed for %.0f minutes",
                     flow->blocked_s / MINUTE_S);
    return flow->blocked_s > 0;
}

/* What is wrong with the sensor's readings in this phase, or NULL. */
static const char *find_doubt(const struct oxygen_view *view)
{
    if (view->flow_signal == FLOW_MISSING)
        return "its readings are past the ends of its range, or missing";
    if (view->flow_l_min < BACKWARDS_L_MIN)
        return "it reads a flow towards the machine; check its arrow and its gain";
    if (view->flow_frozen && view->flow_l_min >= NO_FLOW_L_MIN)
        return "it gives one value all the time";
    return view->flow_signal == FLOW_UNRELATED
               ? "the pressure shows a running machine, and the flow does not"
               : NULL;
}

/*
 * A loose wire looks sound while the machine is off, or while the breaths outweigh it. So only
 * flowing oxygen ends the fault, and it must show any machine that the pressure shows.
 */
static void follow_doubt(struct oxygen_flow *flow, const struct phase *phase,
                         const struct oxygen_view *view, const char *doubt)
{
    bool shows_machine = view->ripple_from_flow || view->flow_pulsed || !view->machine_learnt;
    bool flows = view->flow_l_min >= NO_FLOW_L_MIN && shows_machine &&
                 (phase->state != THERAPY_OFF || flow->config->oxygen.supply == SUPPLY_CYLINDER);
    double step_s = doubt ? phase->duration_s : flows ? -phase->duration_s : 0;
    if (flow->stuck_s == 0 && flow->patient->faults[FAULT_FLOW_SENSOR_STUCK].present)
        flow->stuck_s = STUCK_FAULT_S; /* it was open before a restart */
    flow->stuck_s = stats_clamp(flow->stuck_s + step_s, 0, STUCK_FAULT_S);
    if (doubt && flow->stuck_s >= STUCK_FAULT_S)
        fault_report(flow->patient, FAULT_FLOW_SENSOR_STUCK, "%s", doubt);
    else if (flow->stuck_s == 0)
        fault_clear(flow->patient, FAULT_FLOW_SENSOR_STUCK);
}

/* NAN unless the sensor can be believed. */
static double sensed_l_min(struct oxygen_flow *flow, const struct phase *phase,
                           const struct oxygen_view *view, bool is_blocked)
{
    const struct fault *faults = flow->patient->faults;
    if (!view || view->flow_signal == FLOW_NO_SENSOR) {
        flow->stuck_s = 0;
        fault_clear(flow->patient, FAULT_FLOW_SENSOR_STUCK);
        fault_clear(flow->patient, FAULT_FLOW_SENSOR_LOST);
        return NAN;
    }
    const char *doubt = find_doubt(view);
    if (!is_blocked && phase->reason != REASON_GAP && !faults[FAULT_FLOW_SENSOR_LOST].present)
        follow_doubt(flow, phase, view, doubt);
    return doubt || faults[FAULT_FLOW_SENSOR_STUCK].present ? NAN : view->flow_l_min;
}

void oxygen_flow_add_phase(struct oxygen_flow *flow, const struct phase *phase,
                           const struct oxygen_view *view)
{
    bool is_measured = view && (view->flow_signal != FLOW_NO_SENSOR ||
                                flow->config->modbus.registers[CONCENTRATOR_FLOW].address >= 0);
    if (!is_measured)
        fault_clear(flow->patient, FAULT_TUBE_BLOCKED);
    double sensed =
        sensed_l_min(flow, phase, view, is_measured && follow_blockage(flow, phase, view));
    /* A demand valve's setting is no mean flow, and the mean of its pulses is far lower. */
    flow->pause_left_s = view && view->flow_pulsed
                             ? PULSES_PAUSE_S
                             : fmax(0, flow->pause_left_s - phase->duration_s);
    flow->is_pulsed = !isnan(sensed) && flow->pause_left_s > 0;
    bool is_sensed = !isnan(sensed) && !flow->is_pulsed;
    flow->l_min = is_sensed ? fmax(0, sensed) : *flow->machine_l_min;
    flow->from = is_sensed ? "sensor" : isnan(flow->l_min) ? NULL : "modbus";
    flow->is_tally_read = true;
}

void oxygen_flow_describe(const struct oxygen_flow *flow, json_t *phase)
{
    json_put(phase, "flow_l_min", json_measure(flow->l_min, 2));
    json_put(phase, "flow_from", json_text(flow->from));
    json_put(phase, "flow_is_pulsed", json_boolean(flow->is_pulsed));
}
