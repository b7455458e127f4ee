/* Settings of the simulated CPAP or bilevel therapy. Those of its patient are in simulator.h. */
#pragma once

enum pap_mode {
    PAP_CPAP,    /* 10 cmH2O */
    PAP_BILEVEL, /* 16 cmH2O in, and 9 out */
};

/* "cpap", "bilevel", NULL */
extern const char *const pap_mode_names[];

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
