/* An oximeter's readings on their way into the open slot, a minute at a time. */
#pragma once

#include "patient/patient.h"
#include "trend/oximetry.h"

/* The minute in progress. Its times are on the steady clock. All zero is the start. */
struct oximeter_minute {
    struct oximetry_tally tally;
    struct dip_finder finder;
    double first_s, last_s; /* of the tally's first reading, and of the last reading of all */
    double target_percent, target_due_s; /* the prescription is read again once a minute */
};

/* Counts a reading that was taken now. */
void oximeter_minute_add(struct oximeter_minute *minute, const struct patient *patient,
                         double spo2_percent, double pulse_bpm);

/* Takes the tally, if it has a reading and began at `begun_by_s` or earlier. */
bool oximeter_minute_take(struct oximeter_minute *minute, double begun_by_s,
                          struct oximetry_tally *tally);

/* Adds a minute that ends at `time_s` to the traces of SpO2 and pulse. */
void slot_oximetry_trace(struct trace traces[SIGNAL_COUNT], const struct oximetry_tally *tally,
                         double time_s);

/* Does that too. `state` is that of the therapy in this minute. */
void slot_oximetry_add(struct patient *patient, const struct oximetry_tally *tally, double time_s,
                       enum therapy_state state);

/* Makes unknown the figures for which a slot that has ended has too little valid time. */
void slot_oximetry_finish(struct slot *slot);
