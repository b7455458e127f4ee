/* A simulated patient, oxygen concentrator and sensors. See enum oxygen_channel. */
#pragma once

#include "base/records.h"
#include "base/settings/simulator.h"
#include "base/source.h"

/* What really happened in a span of time. */
struct oxygen_truth {
    enum therapy_state state; /* THERAPY_UNUSABLE if it changed within the span */
    double rate_bpm;    /* 60 / the mean time between the breaths begun on the tubing; or NAN */
    double disturbed_s; /* seconds touched by a cough, talk, knock, kink, dropout or apnea */
};

/* The settings must be within their ranges. Release with source_close(). */
MUST_CHECK struct source *oxygen_simulator_open(const struct simulator_settings *settings);

/* The span is timed as blocks are, and must lie within the last hour that has been read. */
struct oxygen_truth oxygen_simulator_truth(const struct source *source, double start_s,
                                           double end_s);

/* From the next block on, for good: the patient wears the cannula; the tube is shut before the tap.
 */
void oxygen_simulator_put_on(struct source *source);
void oxygen_simulator_pinch(struct source *source);
