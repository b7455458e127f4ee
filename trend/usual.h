/* What is usual in each of a patient's slots on one day, and how large a rise must be. */
#pragma once

#include "trend/baseline.h"

/* All that is remembered of one slot. All zero is nothing. */
struct slot_memory {
    struct history history;
    /* What serves after a rebaseline, until there are PROVISIONAL_DAYS new days. */
    struct baseline interim;
    struct baseline last_used; /* the baseline of the last verdict that had a rate */
};

/* Rises are in percent of the baseline. With BASELINE_NONE the numbers are NAN. */
struct usual {
    struct baseline baseline;
    /* These two are wider for a baseline that rests on few days, or is borrowed. */
    double least_rise_percent; /* no smaller rise is large, however steady the patient */
    double spread_percent;
    int other_slots;         /* that have two rates or more in the window */
    double varied_percent;   /* the rise that stands out from that spread */
    double large_percent;    /* the usual range reaches this far to each side of the baseline */
    double elevated_percent; /* a rise from here is not back to usual */
};

/* What the rules and the episodes read while one slot is judged. */
struct slot_view {
    const struct trend_settings *settings;
    const struct slot_memory *memories; /* of each slot, the one being judged included */
    struct usual usuals[SLOT_KINDS];
    struct slot_id id;
    double rate_bpm; /* may be NAN */
    double used_s;   /* the time that the rate stands for; 0 if that is not known */
};

/* From the days before today. */
void usual_of(struct usual usuals[SLOT_KINDS], const struct slot_memory memories[SLOT_KINDS],
              const struct trend_settings *settings, int32_t today);

static inline double usual_rise_percent(const struct usual *usual, double rate_bpm)
{
    return 100 * (rate_bpm / usual->baseline.rate_bpm - 1);
}
