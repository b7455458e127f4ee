/* How inductance belts are read, and what calibrating them finds. */
#pragma once

enum posture {
    POSTURE_BACK,
    POSTURE_FRONT,
    POSTURE_LEFT,
    POSTURE_RIGHT,
    POSTURES,
};

enum belts_method {
    BELTS_UNCALIBRATED,
    BELTS_LEAST_SQUARES, /* both coefficients, against a flow meter */
    BELTS_RATIO,         /* a fixed ratio and one gain, against a flow meter */
    BELTS_KNOWN_VOLUME,  /* a fixed ratio and one gain, against breaths of one known size */
};

/* "back", "front", "left", "right", NULL */
extern const char *const posture_names[];
/* "none", "least-squares", "ratio", "known-volume", NULL */
extern const char *const belts_method_names[];

/* The channels of a block. The monitor reads the first three; only calibration reads the flow. */
enum belts_channel {
    BELTS_THORAX,
    BELTS_ABDOMEN,
    BELTS_POSTURE,
    BELTS_FLOW, /* from a flow meter, in L/s */
};

enum {
    BELTS_MIN_SAMPLE_RATE_HZ = 10,
    BELTS_MAX_SAMPLE_RATE_HZ = 2000,
};

struct belts_settings {
    char calibration_file[256]; /* written by `breathctl calibrate belts`; it need not exist */
    double ratio; /* the thorax's coefficient over the abdomen's, where not measured; 0.1 to 10 */
    int posture;  /* an enum posture, for when there is no posture input */
    /* What the posture input reads in each posture; the nearest counts. Each -1e6 to 1e6 */
    double posture_levels[POSTURES];
};

struct belts_settings belts_settings_defaults(void);

/* volume = k_abdomen * (abdomen - abdomen_zero) + k_thorax * (thorax - thorax_zero), in litres */
struct belts_coefficients {
    enum belts_method method;
    double k_abdomen, k_thorax; /* K1 and K2 */
    double abdomen_zero, thorax_zero;
};

/* All zero is no calibration. */
struct belts_calibration {
    struct belts_coefficients postures[POSTURES];
};
