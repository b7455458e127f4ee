/* The bench ventilator: the trigger, and the readings and alarms that go with it. */
#pragma once

#include "dsp/ventilator/trigger.h"

enum {
    VENTILATOR_RATE_BREATHS = 8 /* the rate is a mean over this many */
};

enum ventilator_alarm {
    VENTILATOR_HIGH_PRESSURE,
    VENTILATOR_DISCONNECTED,
    VENTILATOR_NO_EFFORT,
    VENTILATOR_ALARMS,
};

/* "high_pressure", "disconnection", "no_spontaneous_breathing", NULL */
extern const char *const ventilator_alarm_names[];

struct ventilator_breath {
    enum breath_cause cause;
    double start_s; /* counted from the first sample */
    double inspiration_s;
    double pip_cmh2o;
    double peep_cmh2o, leak_l_min; /* as learning ends */
};

struct ventilator {
    struct ventilator_settings settings; /* the caller may change them between two samples */
    struct trigger trigger;
    double time_s;
    double pressure_cmh2o; /* the latest, smoothed */

    struct ventilator_breath breath; /* the one under way */
    struct ventilator_breath last;   /* the latest to be complete; NAN before the first */
    int breaths[BREATH_CAUSES];
    double rate_bpm; /* NAN before the second breath */
    bool alarms[VENTILATOR_ALARMS];

    double starts_s[VENTILATOR_RATE_BREATHS]; /* a ring */
    int started;
    double high_pressure_at_s, effort_at_s;
};

struct ventilator_news {
    enum breath_cause started;
    bool completed; /* `last` is new */
};

/* The rate must be from VENTILATOR_MIN_RATE_HZ to VENTILATOR_MAX_RATE_HZ. */
void ventilator_init(struct ventilator *ventilator, const struct ventilator_settings *settings,
                     double rate_hz);

/* Takes one sample from zeroed sensors. Flow towards the lung is positive. */
struct ventilator_news ventilator_step(struct ventilator *ventilator, double pressure_pa,
                                       double flow_l_s);

/* Where samples are missing: ends any inspiration, and drops the readings of that breath. */
void ventilator_interrupt(struct ventilator *ventilator, double missing_s);

static inline bool ventilator_valve_on(const struct ventilator *ventilator)
{
    return ventilator->trigger.stage == VENTILATOR_INSPIRATION;
}
