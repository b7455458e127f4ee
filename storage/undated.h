/*
 * Measurements that were made while the clock could not be trusted. Their times are on the steady
 * clock of their boot. Arrays are oldest first, and the caller frees them.
 */
#pragma once

#include <stddef.h>

#include "base/records.h"
#include "sql/store.h"
#include "trend/oximetry.h"

struct undated_boot {
    int64_t number; /* counts up from 1 */
    char boot_id[40];
    double first_s, last_s; /* of its measurements, on its steady clock */
    /* Unix times that they lie between, or NAN. The second is set once the clock is trusted. */
    double not_before_s, not_after_s;
};

void store_put_undated_boot(struct store *store, const struct undated_boot *boot);
MUST_CHECK struct undated_boot *store_undated_boots(struct store *store, size_t *count);

void store_put_undated_phase(struct store *store, int64_t boot, const struct phase *phase);
MUST_CHECK struct phase *store_undated_phases(struct store *store, int64_t boot, size_t *count);

void store_put_undated_pap_report(struct store *store, int64_t boot,
                                  const struct pap_report *report, bool night);
MUST_CHECK struct pap_report *store_undated_pap_reports(struct store *store, int64_t boot,
                                                        bool night, size_t *count);

/* A minute of an oximeter's readings. Of the tally, only what a slot takes is kept. */
struct undated_oximetry {
    int64_t boot;
    double end_s;
    struct oximetry_tally tally;
};

void store_put_undated_oximetry(struct store *store, const struct undated_oximetry *minute);
MUST_CHECK struct undated_oximetry *store_undated_oximetry(struct store *store, int64_t boot,
                                                           size_t *count);

/* The latest Unix time at which a boot that has its bounds can have seen use; 0 if none did. */
int64_t store_undated_use_until_s(struct store *store);

/* Removes a boot with its measurements, once they have been stored with their dates. */
void store_remove_undated_boot(struct store *store, int64_t boot);

/* The bounds of one moment of a boot, as Unix time or NAN. */
static inline double undated_earliest_s(const struct undated_boot *boot, double steady_s)
{
    return boot->not_before_s + (steady_s - boot->first_s);
}

static inline double undated_latest_s(const struct undated_boot *boot, double steady_s)
{
    return boot->not_after_s - (boot->last_s - steady_s);
}
