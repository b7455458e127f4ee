/* How CPAP and bilevel therapy is measured. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What the channels of a block are, in order. Mask pressure is above ambient. */
enum pap_inputs {
    PAP_VENTURI,      /* upstream and throat pressure, in Pa; ambient too, or it is learnt */
    PAP_DIFFERENTIAL, /* upstream minus throat pressure, and mask pressure, in Pa */
    PAP_TOTAL_FLOW,   /* flow with the leak in it, in L/s, and mask pressure in Pa */
    PAP_PATIENT_FLOW, /* the same, with the leak already removed */
};

/* "venturi", "differential", "total-flow", "patient-flow", NULL */
extern const char *const pap_inputs_names[];

enum {
    PAP_MIN_SAMPLE_RATE_HZ = 10,
};

struct pap_settings {
    int inputs;             /* an enum pap_inputs */
    bool mask_in_cmh2o;     /* and not in Pa, as recordings of flow have it */
    double venturi_alpha;   /* flow in L/s at a drop of 1 Pa; 0.001 to 10 */
    double venturi_zero_pa; /* the drop that the sensors read with no flow; -5000 to 5000 */
    /* The mask's usual range of leak coefficient, in L/s/sqrt(Pa); each 0 to 0.04 */
    double min_leak_coefficient, max_leak_coefficient;
    int report_interval_min; /* 1 to 720 */
};

struct pap_settings pap_settings_defaults(void);

/* The date of the night that a Unix time falls in. A night runs from local noon to noon. */
int32_t pap_night(double time_s);
