#include "dsp/ventilator/ventilator.h"

#include <math.h>
#include <stddef.h>

#include "base/civil.h"
#include "base/units.h"

/* Keeps noise out of PIP and PEEP. The pressure limit acts on the raw sample, without this lag. */
static const double SMOOTHING_S = 0.01;
/* The valve cuts the pressure at once, so the alarm must outlast its cause to be seen. */
static const double HIGH_PRESSURE_SHOWN_S = 5;

const char *const ventilator_alarm_names[] = {"high_pressure", "disconnection",
                                              "no_spontaneous_breathing", NULL};

static const struct ventilator_breath NO_BREATH = {BREATH_NONE, NAN, NAN, NAN, NAN, NAN};

void ventilator_init(struct ventilator *ventilator, const struct ventilator_settings *settings,
                     double rate_hz)
{
    *ventilator = (struct ventilator){
        .settings = *settings,
        .breath = NO_BREATH,
        .last = NO_BREATH,
        .rate_bpm = NAN,
        .high_pressure_at_s = -INFINITY,
    };
    trigger_init(&ventilator->trigger, rate_hz);
}

void ventilator_interrupt(struct ventilator *ventilator, double missing_s)
{
    trigger_restart(&ventilator->trigger);
    ventilator->breath = NO_BREATH;
    ventilator->time_s += missing_s;
}

static void start_breath(struct ventilator *ventilator, enum breath_cause cause)
{
    ventilator->breath = (struct ventilator_breath){.cause = cause, .start_s = ventilator->time_s};
    ventilator->breaths[cause]++;
    int count = (int)fmin(ventilator->started, VENTILATOR_RATE_BREATHS);
    double oldest_s = ventilator->starts_s[(ventilator->started - count) % VENTILATOR_RATE_BREATHS];
    if (count > 0)
        ventilator->rate_bpm = count * MINUTE_S / (ventilator->time_s - oldest_s);
    ventilator->starts_s[ventilator->started++ % VENTILATOR_RATE_BREATHS] = ventilator->time_s;
}

/* False if no breath was under way. */
static bool complete_breath(struct ventilator *ventilator)
{
    struct ventilator_breath *breath = &ventilator->breath;
    if (breath->cause == BREATH_NONE)
        return false;
    breath->peep_cmh2o = ventilator->pressure_cmh2o;
    breath->leak_l_min = ventilator->trigger.baseline.leak;
    ventilator->alarms[VENTILATOR_DISCONNECTED] =
        breath->pip_cmh2o < ventilator->settings.low_pressure_cmh2o;
    ventilator->last = *breath;
    *breath = NO_BREATH;
    return true;
}

static void watch_alarms(struct ventilator *ventilator, double pressure_cmh2o, bool effort)
{
    double time_s = ventilator->time_s;
    if (pressure_cmh2o >= ventilator->settings.high_pressure_cmh2o)
        ventilator->high_pressure_at_s = time_s;
    if (effort)
        ventilator->effort_at_s = time_s;
    ventilator->alarms[VENTILATOR_HIGH_PRESSURE] =
        time_s - ventilator->high_pressure_at_s < HIGH_PRESSURE_SHOWN_S;
    ventilator->alarms[VENTILATOR_NO_EFFORT] =
        time_s - ventilator->effort_at_s >= ventilator->settings.apnea_s;
}

struct ventilator_news ventilator_step(struct ventilator *ventilator, double pressure_pa,
                                       double flow_l_s)
{
    struct trigger *trigger = &ventilator->trigger;
    double pressure_cmh2o = pressure_pa / PA_PER_CMH2O;
    enum ventilator_stage before = trigger->stage;
    struct ventilator_news news = {
        .started =
            trigger_step(trigger, &ventilator->settings, flow_l_s * MINUTE_S, pressure_cmh2o),
    };
    ventilator->pressure_cmh2o += (pressure_cmh2o - ventilator->pressure_cmh2o) * trigger->step_s /
                                  (trigger->step_s + SMOOTHING_S);
    if (before == VENTILATOR_INSPIRATION) {
        struct ventilator_breath *breath = &ventilator->breath;
        bool cut_off = pressure_cmh2o >= ventilator->settings.high_pressure_cmh2o;
        breath->inspiration_s += trigger->step_s;
        breath->pip_cmh2o =
            fmax(breath->pip_cmh2o, cut_off ? pressure_cmh2o : ventilator->pressure_cmh2o);
    } else if (trigger->stage == VENTILATOR_LISTEN || news.started) {
        news.completed = complete_breath(ventilator);
    }
    if (news.started)
        start_breath(ventilator, news.started);
    watch_alarms(ventilator, pressure_cmh2o, trigger->effort);
    ventilator->time_s += trigger->step_s;
    return news;
}
