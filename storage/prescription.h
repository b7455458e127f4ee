/* What has been prescribed for this patient by a command or by breathctl, and since when. */
#pragma once

#include "base/settings/prescription.h"
#include "sql/store.h"

#define PRESCRIPTION_NOW INT64_MAX

/* As it stood at that time, but with the present rate limits. A part that was not set is NAN. */
struct prescription store_prescription(struct store *store, int64_t time_s);

/* It holds from `since_s` on. A part that is NAN is left to the config. */
void store_put_prescription(struct store *store, const struct prescription *set, int64_t since_s);

/* What is stored, over what is configured, over the defaults that the two settings hold. */
struct prescription_in_force store_prescription_in_force(struct store *store, int64_t time_s,
                                                         const struct prescription *configured,
                                                         const struct use_settings *use,
                                                         const struct trend_settings *trend);

/* For each day from the first to the last, as they stood at its end. Release them with free(). */
MUST_CHECK struct day_hours *store_hours_due(struct store *store, int32_t first_day,
                                             int32_t last_day,
                                             const struct prescription *configured,
                                             const struct use_settings *use);
