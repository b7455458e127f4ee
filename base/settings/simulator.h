/* Settings of the simulated patient, and of the oxygen, PAP or belts equipment around them. */
#pragma once

#include <stdbool.h>

enum course {
    COURSE_STEADY,
    COURSE_WORSENING, /* the rate climbs over the last days */
    COURSE_IMPROVING, /* it falls over the last days */
};

enum wearing {
    WEARING_DAILY,       /* about 16 h in four spells, with the machine idle or off in between */
    WEARING_ALWAYS,      /* on the tubing throughout */
    WEARING_NEVER,       /* the machine runs with nobody connected */
    WEARING_MACHINE_OFF, /* nothing but the sensor's own noise */
};

/* What the outlet pressure does from one switch of the sieve beds to the next. */
enum cycle_shape {
    CYCLE_DIP,      /* regulated, with a short sag at the switch */
    CYCLE_SAWTOOTH, /* a quick drop, then a slow refill */
    CYCLE_SWELL,    /* smoothed by a large tank to nearly a sine */
    CYCLE_STEPPED,  /* a step while the beds equalise, then a kick from the valve */
    CYCLE_TRIANGLE, /* a rounded fall and a slower rise, as a real machine was measured to make */
};

/* NULL-terminated, snake_case, in the order of the enums. */
extern const char *const course_names[];
extern const char *const wearing_names[];
extern const char *const cycle_shape_names[];

struct simulated_patient_settings {
    double rate_bpm;                 /* usual at night; 4 to 60 */
    double waking_percent;           /* added by day; 0 to 50 */
    double breath_variation_percent; /* standard deviation from breath to breath; 0 to 30 */
    double day_variation_percent;    /* standard deviation from day to day; 0 to 20 */
    int course;                      /* an enum course */
    double change_percent;           /* by which the rate has changed at the end; 0 to 75 */
    double change_days;              /* that the change takes; 0.01 to 365 */
};

/* Worn every night. The changes follow the patient's course, whatever the rate does. */
struct simulated_oximeter_settings {
    bool fitted;
    double spo2_percent, pulse_bpm; /* usual; 50 to 100, and 25 to 200 */
    double spo2_change_points;      /* by which it has fallen at the end of a worsening; 0 to 20 */
    double pulse_change_bpm;        /* and by which the pulse has risen; 0 to 50 */
};

struct machine_settings {
    int shape;                /* an enum cycle_shape */
    double switch_s;          /* from one bed to the other; 3 to 20 */
    double cycle_pa;          /* RMS of the cycle at the cannula; 0 to 200 */
    double flow_l_min;        /* sets the steady pressure; 0 to 10 */
    double compressor_hz;     /* of its ripple, which slow sampling aliases; 0 (none) to 60 */
    double variation_percent; /* standard deviation of the size of a turn; 0 to 30 */
    double drift_percent;     /* how far the pace swings either way in two hours; 0 to 10 */
    double jitter_percent;    /* standard deviation of the length of a turn; 0 to 10 */
};

struct simulated_sensor_settings {
    double time_constant_s; /* 0.01 to 60: about 0.1 is a derivative sensor, 5 a direct one */
    bool inverted;          /* the ports are swapped */
    double offset_pa;       /* -50 to 50 */
    double drift_pa;        /* how far the offset wanders; 0 to 50 */
    double noise_pa;        /* RMS; 0 to 50 */
    double step_pa;         /* resolution; 0.0001 to 10 */
    double range_pa;        /* it clips at plus and minus this; 1 to 10000 */
};

/* In line at the machine's outlet. */
struct simulated_flow_settings {
    bool fitted;
    double noise_l_min;     /* RMS; 0 to 1 */
    double breath_share_s;  /* how much of each breath reaches it, as a time constant; 0 to 1 */
    double fails_s, back_s; /* from the start; it works outside that span, and if both are 0 */
    bool fails_silently;    /* it then reads its noise about zero, and not NAN */
};

/* Each count is a mean, from 0 to 600; the moments are random. */
struct disturbance_settings {
    double coughs_per_h;   /* bouts of a few seconds */
    double talks_per_h;    /* spells of 10 to 60 s */
    double knocks_per_h;   /* on the tube */
    double kinks_per_h;    /* the tube is shut for 10 to 90 s */
    double dropouts_per_h; /* samples are lost for up to 5 s */
    double apneas_per_h;   /* pauses of 10 to 50 s */
    double bubbling_pa;    /* RMS from a humidifier; 0 to 200 */
};

struct simulator_settings {
    int seed;       /* 0 or more; the same seed gives the same samples */
    double rate_hz; /* 10 to 1000 */
    double start_s; /* Unix time; the patient keeps the local time of that moment */
    double days;    /* to run for; above 0, to 3660 */
    int wearing;    /* an enum wearing */
    struct simulated_patient_settings patient;
    double breath_pa;    /* peak of a usual breath at the tap; 0 to 200 */
    double tubing_m;     /* from the tap to the cannula; the ripple grows with it; 0 to 30 */
    double humidifier_s; /* the time constant by which one delays the ripple; 0 (none) to 1 */
    double stop_s;       /* from the start, when the patient stops breathing for good; 0 is never */
    bool pulse_dose; /* a demand valve gives one pulse a breath, and hides the machine's cycle */
    struct machine_settings machine;
    double machine_change_s; /* from the start, when next_machine takes over; 0 is never */
    struct machine_settings next_machine;
    double refit_s; /* from the start, when the next two take over; 0 is never */
    double next_tubing_m, next_humidifier_s;
    struct simulated_sensor_settings sensor;
    struct simulated_flow_settings flow_sensor;
    struct simulated_oximeter_settings oximeter;
    struct disturbance_settings disturbances;
};

struct simulated_patient_settings patient_settings_defaults(void);

/* A steady patient for 30 days, a derivative sensor at 100 Hz, and no disturbances. */
struct simulator_settings simulator_settings_defaults(void);

enum pap_mode {
    PAP_CPAP,    /* 10 cmH2O */
    PAP_BILEVEL, /* 16 cmH2O in, and 9 out */
};

/* "cpap", "bilevel", NULL */
extern const char *const pap_mode_names[];

/* CPAP or bilevel therapy. */
struct pap_simulator_settings {
    int mode;               /* an enum pap_mode */
    double bedtime_h;       /* on the local clock; 0 to 24 */
    double night_h;         /* for which the blower runs; 0.1 to 23 */
    double tidal_volume_l;  /* at 16 breaths a minute; 0.1 to 1.5 */
    double apneas_per_h;    /* 0 to 60 */
    double hypopneas_per_h; /* 0 to 60 */
    double slipped_seal_s;  /* with twice the leak, a quarter into each night; 0 to 3600 */
    double mask_break_s;    /* mask off and blower on, halfway through each night; 0 to 3600 */
};

struct pap_simulator_settings pap_simulator_settings_defaults(void);

/* The chest and its belts. */
struct belts_simulator_settings {
    double tidal_volume_l; /* 0.01 to 3 */
    double mix_percent;    /* of the volume, how far the chest's part varies by breath; 0 to 20 */
    double heart_rate_bpm; /* its mean; 30 to 240 */
    double heartbeat_percent; /* of the tidal volume, peak to peak; 0 to 10 */
    double noise_percent;     /* of the tidal volume, RMS in each belt; 0 to 10 */
    double turn_s;            /* between changes of posture; 0 is never; 0 to 86400 */
};

struct belts_simulator_settings belts_simulator_settings_defaults(void);
