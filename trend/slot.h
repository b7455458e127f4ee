/* The three local-time parts of a day, and what was measured in one. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/records.h"
#include "base/settings/trend.h"
#include "model/signal.h"

enum slot_kind {
    SLOT_NIGHT,
    SLOT_DAY,
    SLOT_EVENING,
    SLOT_KINDS,
};

enum {
    SLOT_MIN_RATES_TO_VARY = 60, /* half an hour, which no sleeper keeps even throughout */
};

/* Of the time in use. With less, the few rates are mostly those that escaped a check by chance. */
#define SLOT_MIN_RATED_SHARE 0.15

/* "night", "day", "evening", NULL */
extern const char *const slot_names[];

struct slot_id {
    int32_t day; /* its local date; see base/civil.h */
    enum slot_kind kind;
};

/* A slot that has ended. An unknown value is NAN. */
struct slot {
    struct slot_id id;
    int64_t start_s, end_s;
    double rate_bpm;
    int phases;                     /* stored ones that gave a rate */
    double state_s[THERAPY_STATES]; /* time in each state; the rest was not observed */
    double values[SIGNAL_COUNT];    /* of each signal */
};

/* Counts slots in the order in which they end, so that ids can be compared and subtracted. */
static inline int64_t slot_number(struct slot_id id)
{
    return (int64_t)id.day * SLOT_KINDS + id.kind;
}

struct slot_id slot_numbered(int64_t number);
struct slot_id slot_next(struct slot_id id);

/* The slot that holds an instant. Slots follow the wall clock, so they leave no gap or overlap. */
struct slot_id slot_at(const struct slot_settings *settings, int64_t time_s);

/* Makes every signal unknown. */
void slot_clear_values(struct slot *slot);

/* A slot with its start and end, in which nothing has been measured. */
struct slot slot_empty(const struct slot_settings *settings, struct slot_id id);

/* Whether enough of the time in use gave a rate for their median to stand for it. */
bool slot_is_covered(const struct slot *slot, double unrated_s);

/*
 * Whether rates, oldest first, differ from phase to phase as a person's do and a clock's do not. If
 * earlier ones were `doubted`, they must do so clearly.
 */
bool slot_rates_vary(const double *rates_bpm, size_t count, bool doubted);

/* Whether it has any time in any state. */
bool slot_is_observed(const struct slot *slot);

/* The time for which there is no phase of any state. */
double slot_unobserved_s(const struct slot *slot);
