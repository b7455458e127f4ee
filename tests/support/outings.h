/* Simulated patients' ordinary breaks from the therapy. The lengths are assumptions, not data. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum outing_routine {
    ROUTINE_HOUSEBOUND,  /* round the clock, with a wash a day and an appointment a month */
    ROUTINE_GOES_OUT,    /* round the clock, with errands, appointments and day trips */
    ROUTINE_16_HOURS,    /* three breaks a day, and the same outings */
    ROUTINE_NIGHTS_ONLY, /* about 8 h a night */
    ROUTINES,
};

enum {
    OUTING_STEP_S = 600,
    OUTING_STEPS_A_DAY = 144,
};

extern const char *const outing_routine_names[ROUTINES];

/* For each step of `days` days from midnight, 1 if the therapy is in use. The caller frees it. */
unsigned char *outings_new(enum outing_routine routine, int days, uint64_t seed);

struct outing_score {
    int notices;
    double limit_h; /* the median over the days of the break that would have been reported */
};

/* Runs trend/presence.h and trend/break_habit.h over such a patient. */
struct outing_score outings_score(enum outing_routine routine, int days, uint64_t seed);
