/* What the combined rule says of a slot. It is a part of the slot's verdict. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* From the least to the most worrying. */
enum combined_state {
    COMBINED_NO_READING,   /* the slot has neither SpO2 nor pulse */
    COMBINED_UNJUDGED,     /* what is usual is not known, or the oximeter was worn too briefly */
    COMBINED_USUAL,        /* inside the limits, and no worse than usual */
    COMBINED_UNUSUAL,      /* far from usual, but the rule does not hold */
    COMBINED_BEYOND_LIMIT, /* under the target, or with a pulse beyond a limit */
    COMBINED_WORSE,        /* the rule holds */
};

/* NULL-terminated, snake_case. These are what is stored and sent. */
extern const char *const combined_state_names[];

/* An unknown value is NAN. */
struct combined_verdict {
    enum combined_state state;
    bool is_in_episode; /* the rule has held in the episode that this slot is in, or ends */
    double spo2_percent, usual_spo2_percent;
    double pulse_bpm, usual_pulse_bpm;
    double level; /* how much worse than usual the last days are together, in spreads */
};

/* One with no reading. */
static inline struct combined_verdict combined_verdict_empty(void)
{
    return (struct combined_verdict){COMBINED_NO_READING, false, NAN, NAN, NAN, NAN, NAN};
}
