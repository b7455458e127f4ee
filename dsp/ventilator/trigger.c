#include "dsp/ventilator/trigger.h"

#include <stddef.h>

/* A tenth of the 100 ms within which an effort must be answered. */
static const double SMOOTHING_S = 0.01;
/* Sums of sample periods are a little off; this is far above that, and far below one period. */
static const double ROUNDING_S = 1e-7;

const char *const breath_cause_names[] = {"none", "triggered", "backup", "timed", "manual", NULL};

struct ventilator_settings ventilator_defaults(void)
{
    return (struct ventilator_settings){
        .inspiration_s = 0.3, /* with the wait and the learning, it fits into a breath at 80/min */
        .expiration_s = 2.2,  /* a backup rate of 24/min, under the slowest infant's own */
        .wait_s = 0.2,
        .learn_s = 0.2,
        .threshold_l_min = 0.2, /* a tenth of a small infant's peak flow */
        .high_pressure_cmh2o = 30,
        .low_pressure_cmh2o = 8, /* above any usual PEEP, and below any useful PIP */
        .apnea_s = 15,
    };
}

void trigger_init(struct trigger *trigger, double rate_hz)
{
    *trigger = (struct trigger){.step_s = 1 / rate_hz, .stage = VENTILATOR_WAIT};
}

void trigger_restart(struct trigger *trigger)
{
    trigger->stage = VENTILATOR_WAIT;
    trigger->elapsed_s = 0;
    trigger->effort = false;
    baseline_restart(&trigger->baseline);
}

double trigger_level_l_min(const struct trigger *trigger,
                           const struct ventilator_settings *settings)
{
    return (settings->raw_flow ? 0 : baseline_flow_l_min(&trigger->baseline)) +
           settings->threshold_l_min;
}

/* Whether waiting for one more sample would take the stage past its time. */
static bool runs_out(const struct trigger *trigger, double duration_s)
{
    return trigger->elapsed_s + trigger->step_s > duration_s + ROUNDING_S;
}

static enum breath_cause listen(struct trigger *trigger, const struct ventilator_settings *settings)
{
    trigger->effort = trigger->flow_l_min >= trigger_level_l_min(trigger, settings);
    if (trigger->effort && !settings->unsynchronised)
        return BREATH_TRIGGERED;
    if (trigger->manual_wanted)
        return BREATH_MANUAL;
    if (runs_out(trigger, settings->expiration_s))
        return settings->unsynchronised ? BREATH_TIMED : BREATH_BACKUP;
    return BREATH_NONE;
}

enum breath_cause trigger_step(struct trigger *trigger, const struct ventilator_settings *settings,
                               double flow_l_min, double pressure_cmh2o)
{
    double step_s = trigger->step_s;
    trigger->flow_l_min += (flow_l_min - trigger->flow_l_min) * step_s / (step_s + SMOOTHING_S);
    trigger->elapsed_s += step_s;
    bool overpressure = pressure_cmh2o >= settings->high_pressure_cmh2o;
    if (trigger->stage == VENTILATOR_INSPIRATION) {
        if (overpressure || runs_out(trigger, settings->inspiration_s))
            trigger_restart(trigger);
        return BREATH_NONE;
    }
    if (trigger->elapsed_s < settings->wait_s + ROUNDING_S)
        return BREATH_NONE;
    trigger->stage = VENTILATOR_LEARN;
    baseline_learn(&trigger->baseline, flow_l_min, step_s, settings->learn_s);
    if (trigger->elapsed_s + ROUNDING_S < settings->wait_s + settings->learn_s)
        return BREATH_NONE;
    trigger->stage = VENTILATOR_LISTEN;
    enum breath_cause cause = listen(trigger, settings);
    if (cause == BREATH_NONE || overpressure)
        return BREATH_NONE;
    trigger->stage = VENTILATOR_INSPIRATION;
    trigger->elapsed_s = 0;
    trigger->manual_wanted = false;
    return cause;
}
