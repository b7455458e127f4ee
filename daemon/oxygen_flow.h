/*
 * The oxygen flow of each phase, from the flow sensor or else from the concentrator, and the faults
 * that it shows: a flow sensor that is lost or stuck, and a blocked tube.
 */
#pragma once

#include "config/config.h"
#include "dsp/oxygen/monitor.h"
#include "patient/faults.h"

/* The pressure since the last phase. Phases that end within one block share a tally. */
struct tube_tally {
    size_t count;
    double sum_pa, sum_of_squares;
};

/* The pressure sensor passes no steady pressure, so this is its resting level. */
double tube_tally_mean_pa(const struct tube_tally *tally);

/* Fill in the first group and leave the rest zero. */
struct oxygen_flow {
    const struct config *config;
    struct patient *patient;
    const double *machine_l_min; /* what the concentrator says now, or NAN */

    struct tube_tally tally;
    bool is_tally_read;  /* the next block starts it afresh */
    double usual_rms_pa; /* of the pressure, while oxygen flows to the patient; 0 at first */
    double stuck_s, blocked_s;
    double pause_left_s; /* until a flow without pulses is no longer a demand valve's */

    /* Of the last phase. */
    double l_min;     /* NAN if it is unknown, or comes in pulses */
    const char *from; /* "sensor", "modbus", or NULL while `l_min` is NAN */
    bool is_pulsed;
};

/* For each block of the oxygen profile. `failure` is why a live flow sensor is lost, or NULL. */
void oxygen_flow_add_block(struct oxygen_flow *flow, const struct block *block, size_t channels,
                           const char *failure);

/* `view` is the oxygen monitor's, or NULL for another profile. */
void oxygen_flow_add_phase(struct oxygen_flow *flow, const struct phase *phase,
                           const struct oxygen_view *view);

/* Adds the last phase's flow to its description. */
void oxygen_flow_describe(const struct oxygen_flow *flow, json_t *phase);
