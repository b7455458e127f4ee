/*
 * An oximeter's readings to the figures of a minute or a night. The daemon, breathctl oximetry and
 * breathctl pap all count with this. Time with a valid SpO2 is the denominator of every figure.
 */
#pragma once

#include <stdbool.h>

enum {
    DIP_WINDOW_S = 120, /* a dip is measured from the highest reading of this long before it */
    DIP_DEPTHS = 2,     /* dips of 3 points, and of 4 */
    /* Less valid time gives no count of dips an hour, and in a slot no time under the target. */
    OXIMETRY_LEAST_S = 600,
    /* Oximeters give a reading every 1 to 4 s. Dips can hide between those further apart. */
    OXIMETRY_LONGEST_INTERVAL_S = 10,
    PULSE_BINS = 256, /* one for each whole pulse that is possible */
};

/* A value that is NAN, or impossible by the catalogue, is unknown. Each may be without the other.
 */
struct oximeter_reading {
    double time_s;     /* on any clock that does not go back */
    double duration_s; /* the time that it stands for */
    double spo2_percent, pulse_bpm;
};

/* The same reading, with NAN for each value that is unknown. */
struct oximeter_reading oximetry_known(struct oximeter_reading reading);

/* What the search for dips remembers. All zero is the start. */
struct dip_finder {
    struct dip_second {
        double time_s;
        double highest_percent;
    } seconds[DIP_WINDOW_S + 1];
    double last_percent; /* of the last valid reading */
    struct dip {
        bool is_open;
        double lowest_percent;
        double ended_s;
    } dips[DIP_DEPTHS];
};

/* Sums over some readings. All zero is empty. */
struct oximetry_tally {
    double valid_s, spo2_sum; /* each value is multiplied by its duration */
    double pulse_s, pulse_sum;
    double under_target_s, under_90_s;
    int dips[DIP_DEPTHS];
};

/* Counts a reading. `target_percent` is the bottom of the patient's target range, or NAN. */
void oximetry_count(struct oximetry_tally *tally, struct dip_finder *finder,
                    struct oximeter_reading reading, double target_percent);

/* All zero is empty. */
struct oximetry_night {
    struct oximetry_tally tally;
    struct dip_finder finder;
    double pulse_s[PULSE_BINS];
    double lowest_percent;
    bool is_sparse; /* a reading stood for more than the longest interval */
};

void oximetry_night_add(struct oximetry_night *night, struct oximeter_reading reading,
                        double target_percent);

/* With no readings, `valid_h` is 0 and the rest is NAN. */
struct oximetry_figures {
    double valid_h;
    double mean_spo2_percent, lowest_spo2_percent;
    double under_90_percent, under_target_percent; /* of the valid time; strictly under */
    double odi3, odi4;                             /* dips an hour */
    double pulse_bpm;                              /* the median */
};

struct oximetry_figures oximetry_night_figures(const struct oximetry_night *night);
