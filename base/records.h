/* What dsp/ and hal/ measure, storage/ keeps and uplink/ sends. An unknown value is NAN. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum therapy_state {
    THERAPY_OFF,      /* the machine is not running */
    THERAPY_IDLE,     /* it runs with nobody connected */
    THERAPY_IN_USE,   /* the patient is breathing on it */
    THERAPY_UNUSABLE, /* the signal cannot tell */
    THERAPY_STATES,
};

/* "off", "idle", "in_use", "unusable", NULL */
extern const char *const therapy_state_names[];

/* Why a phase has no rate. */
enum phase_reason {
    REASON_NONE,
    REASON_GAP,
    REASON_CLIPPED,
    REASON_STUCK,
    REASON_NOISE,
    REASON_LEARNING,
    REASON_NO_SIGNAL,
    REASON_NO_PATIENT,
    REASON_NO_BREATHING,
    REASON_TOO_FEW_BREATHS,
    REASON_OUT_OF_RANGE,
    REASON_IRREGULAR,
    REASON_DISTURBED,
    REASON_APNEA,
    REASON_UNKNOWN_PRESSURE,
    REASON_CANNOT_HEAR,
    REASON_MACHINE_LIKE,
};

/* In snake_case, as it is stored and printed: "no_patient". NULL for REASON_NONE. */
const char *phase_reason_name(enum phase_reason reason);
extern const char *const phase_reason_names[]; /* NULL-terminated, with "" for REASON_NONE */

/* One window of signal, usually 30 s. Every profile gives them back to back. */
struct phase {
    double start_s; /* counted as in struct block */
    double duration_s;
    enum therapy_state state;
    double rate_bpm;       /* known only when in use, and good enough to trust */
    double heart_rate_bpm; /* known only from belts */
    double quality;        /* 0 to 1 */
    enum phase_reason reason;
    /* The rates from the first this long before the phase to the second may have been a machine's.
     */
    double withdrawn_from_s, withdrawn_to_s;
};

/* What a concentrator says of itself. */
struct concentrator_reading {
    double purity_percent;
    double flow_l_min;
    double running_h;
    int64_t alarm_bits; /* -1 when unknown */
};

/* CPAP or bilevel therapy over 20 minutes, or over a night. */
struct pap_report {
    double start_s, end_s; /* counted as in struct block; Unix time once stored */
    double observed_s;
    int apneas, hypopneas;
    double rate_bpm, tidal_volume_l, leak_l_s, pressure_cmh2o; /* medians */
    double mean_rate_bpm;
    double ie_ratio;         /* mean inspiration time over expiration time */
    double leak_coefficient; /* beta, in L/s/sqrt(Pa); the median */
    double unusual_leak_s;   /* time with beta outside the mask's usual range */
};

/* A shutter test: the mean and standard deviation of its accepted trials. */
struct shutter_test {
    int64_t time_s;
    int accepted, rejected;
    double resistance_peak_pa_s_l, resistance_peak_sd_pa_s_l;
    double resistance_intercept_pa_s_l, resistance_intercept_sd_pa_s_l;
    double compliance_l_pa, compliance_sd_l_pa;
    double central_pa_s_l, small_airways_pa_s_l;
    double next_opening_pa;
};
