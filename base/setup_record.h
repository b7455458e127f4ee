/* What breathctl setup measured and concluded. An unknown number is NAN, and unknown text empty. */
#pragma once

#include <stdbool.h>

struct setup_record {
    double time_s; /* Unix time; unknown if the clock was not trusted */
    bool passed;
    char by[64];
    char problem[32];  /* of a failure, in snake_case: "no_plumbing" */
    char finding[400]; /* sentences on what is wrong, or on what is worth a look after a pass */
    char advice[400];  /* and on what to change */

    char device[64], channel[32];
    double gain; /* Pa per mV, for an ADC */
    double resting_level;
    char resting_unit[8]; /* "mV" or "Pa" */
    double noise_pa;      /* RMS, with the machine off */
    char response[16];    /* one of sensor_response_names */
    bool inverted;
    double machine_pa, machine_period_s; /* its ripple from trough to peak, and one turn */
    double breath_pa;                    /* trough to peak */
    double margin;                       /* the breaths over what the machine and noise leave */
    double rate_bpm, counted_bpm;        /* by breathd, and by the technician */
    char flow_device[64];                /* of the flow sensor, if there is one */
    double flow_l_min;                   /* that it measured on the empty tube */
};

/* The file beside the database in which setup leaves a failure that it may not get to hand over. */
#define LEFT_RECORD_SUFFIX ".setup"

/* Nothing is known. */
struct setup_record setup_record_blank(void);

struct setup_words {
    char text[1200];
};

/* Whole sentences: the result, its date, and the figures or what is wrong. They name nobody. */
struct setup_words setup_record_words(const struct setup_record *record);
