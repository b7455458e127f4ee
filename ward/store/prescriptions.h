/* What is prescribed for each person, by date. in_force.h has what the gateways really go by. */
#pragma once

#include "base/settings/prescription.h"
#include "sql/sql.h"

/* Who last changed a part, and from when. */
struct part_entry {
    bool exists;
    bool is_from_gateway; /* it was made there, with breathctl or by another receiver */
    int64_t serial;       /* greater for one that was entered later */
    int32_t from_day;
    char who[64];
};

struct dated_prescription {
    struct prescription values; /* NAN for a part that is left to the gateway */
    struct part_entry entries[PRESCRIPTION_PARTS];
};

struct dated_prescription prescriptions_on(struct store *db, int64_t person, int32_t day);

/* A change that begins before `today` also overrides those that have begun since. */
void prescriptions_add(struct store *db, int64_t person, const struct prescription_change *change,
                       int32_t from_day, int32_t today, const char *who);
void prescriptions_add_from_gateway(struct store *db, int64_t stretch,
                                    const struct prescription_change *change, int32_t today,
                                    const char *who);

/* The first day after `day` on which a change begins, or 0. */
int32_t prescriptions_next_day(struct store *db, int64_t person, int32_t day);

/* The change that begins on this day. */
struct prescription_change prescriptions_change_on(struct store *db, int64_t person, int32_t day);

/* Deletes it. False if there is none. */
bool prescriptions_cancel(struct store *db, int64_t person, int32_t day);

/* For `count` days from `first_day` on: the ward's hours, or else those of that day's gateway. */
void prescriptions_hours(struct store *db, int64_t person, int32_t first_day, size_t count,
                         struct day_hours *days);
