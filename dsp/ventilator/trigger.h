/*
 * Flow-synchronised nasal ventilation, for the bench only: the cycle of the valve, and the trigger
 * that tells an infant's effort from the leak round the prongs.
 */
#pragma once

#include <stdbool.h>

#include "dsp/ventilator/baseline.h"

enum {
    VENTILATOR_MIN_RATE_HZ = 100, /* slower than this, 16 samples do not fit into the learning */
    VENTILATOR_MAX_RATE_HZ = 10000,
};

/* The caller may change any of these between two samples. */
struct ventilator_settings {
    double inspiration_s; /* Ti */
    double expiration_s;  /* Te: when it runs out, a backup breath starts; at least wait + learn */
    double wait_s;        /* gamma */
    double learn_s;       /* alpha */
    double threshold_l_min;
    bool unsynchronised;
    bool raw_flow; /* holds F itself against the threshold, to show what a leak does to that */
    double high_pressure_cmh2o; /* at or above this the valve is off */
    double low_pressure_cmh2o;  /* a breath that peaks below this has gone into the room */
    double apnea_s;             /* this long without an effort raises an alarm */
};

struct ventilator_settings ventilator_defaults(void);

enum ventilator_stage {
    VENTILATOR_INSPIRATION, /* the valve is on in this stage alone */
    VENTILATOR_WAIT,
    VENTILATOR_LEARN,
    VENTILATOR_LISTEN,
};

/* Why a breath started. */
enum breath_cause {
    BREATH_NONE,
    BREATH_TRIGGERED,
    BREATH_BACKUP,
    BREATH_TIMED, /* in unsynchronised mode */
    BREATH_MANUAL,
    BREATH_CAUSES,
};

extern const char *const breath_cause_names[];

struct trigger {
    double step_s;
    enum ventilator_stage stage;
    double elapsed_s;  /* since the valve last moved */
    double flow_l_min; /* F, with the sensor's noise smoothed away */
    struct flow_baseline baseline;
    bool effort;        /* listening, and F is over the baseline by the threshold */
    bool manual_wanted; /* set it for one manual breath, given as soon as listening starts */
};

/* Starts in the wait, with the valve off. */
void trigger_init(struct trigger *trigger, double rate_hz);

/* Takes one sample, and returns why a breath starts with it, if one does. */
enum breath_cause trigger_step(struct trigger *trigger, const struct ventilator_settings *settings,
                               double flow_l_min, double pressure_cmh2o);

/* While listening, the flow at which a breath is triggered. */
double trigger_level_l_min(const struct trigger *trigger,
                           const struct ventilator_settings *settings);

/* Ends any inspiration and learns the leak afresh, as after samples were lost. */
void trigger_restart(struct trigger *trigger);
