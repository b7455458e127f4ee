/* How CPAP and bilevel therapy is measured. */
#pragma once

/* What the channels of a block are, in order. Pressures are in Pa, and flows in L/s. */
enum pap_inputs {
    PAP_VENTURI,      /* upstream and throat pressure; ambient too, or it is learnt while idle */
    PAP_DIFFERENTIAL, /* upstream minus throat pressure, and mask pressure above ambient */
    PAP_TOTAL_FLOW,   /* flow with the leak in it, and mask pressure above ambient */
    PAP_PATIENT_FLOW, /* flow with the leak already removed, and mask pressure above ambient */
};

/* "venturi", "differential", "total-flow", "patient-flow", NULL */
extern const char *const pap_inputs_names[];

#define PA_PER_CMH2O 98.0665

enum {
    PAP_MIN_SAMPLE_RATE_HZ = 10,
};

struct pap_settings {
    int inputs;             /* an enum pap_inputs */
    double venturi_alpha;   /* flow in L/s at a drop of 1 Pa; 0.001 to 10 */
    double venturi_zero_pa; /* the drop that the sensors read with no flow; -5000 to 5000 */
    /* The mask's usual range of leak coefficient, in L/s/sqrt(Pa); each 0 to 0.04 */
    double min_leak_coefficient, max_leak_coefficient;
    int report_interval_min; /* 1 to 720 */
};

struct pap_settings pap_settings_defaults(void);
