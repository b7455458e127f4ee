/* What was measured. Arrays are oldest first, for the caller to free. Spans exclude their end. */
#pragma once

#include "sql/store.h"
#include "trend/slot.h"

struct stored_phase {
    int64_t start_s;
    double duration_s, rate_bpm, heart_rate_bpm, quality;
    char reason[32]; /* why there is no rate, or empty */
};

/* How far recording has come. It is saved with every phase. */
struct open_slot {
    struct slot slot; /* its id, start, time in each state, and the signals' values so far */
    int readings[SIGNAL_COUNT]; /* how many each value sums up */
    double until_s;             /* the end of the last window counted */
    double phase_due_s;         /* when the next phase is */
    double unrated_s;           /* of the time in use, that which gave no rate */
};

void store_put_phase(struct store *store, const struct stored_phase *phase);
MUST_CHECK struct stored_phase *store_phases(struct store *store, int64_t from_s, int64_t to_s,
                                             size_t *count);

/* How many of a slot's stored phases have a heart rate. */
int store_heart_rate_phases(struct store *store, const struct slot *slot);

void store_put_open_slot(struct store *store, const struct open_slot *open);

/* False before the first was put. */
bool store_open_slot(struct store *store, struct open_slot *open);

void store_put_slot(struct store *store, const struct slot *slot);

/* The same for the open slot as it ends, with the counts behind its values. */
void store_close_slot(struct store *store, const struct slot *slot, const struct open_slot *was);

/* Gives an empty open slot what it had gathered, if it was closed before. */
void store_reopen_slot(struct store *store, struct open_slot *open);

/* Both dates are included. */
MUST_CHECK struct slot *store_slots(struct store *store, int32_t first_day, int32_t last_day,
                                    size_t *count);

/* Whether any slot from that date on has a value of the signal. */
bool store_has_signal(struct store *store, enum signal_id signal, int32_t first_day);

/* The dates of the first and the last slot. False if none has ended yet. */
bool store_slot_days(struct store *store, int32_t *first_day, int32_t *last_day);

/* Reports are of a whole night, or else of an interval. They are selected by their end. */
void store_put_pap_report(struct store *store, const struct pap_report *report, bool night);
MUST_CHECK struct pap_report *store_pap_reports(struct store *store, bool night, int64_t from_s,
                                                int64_t to_s, size_t *count);

void store_put_shutter_test(struct store *store, const struct shutter_test *test);
MUST_CHECK struct shutter_test *store_shutter_tests(struct store *store, int64_t from_s,
                                                    int64_t to_s, size_t *count);

/* Whether anything has been measured of a person. */
bool store_has_measures(struct store *store);
