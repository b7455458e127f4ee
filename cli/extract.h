/* What report and export share: the patient's database, a range of dates, and a private file. */
#pragma once

#include "base/civil.h"
#include "cli/client.h"
#include "cli/options.h"
#include "storage/patient.h"
#include "storage/prescription.h"
#include "uplink/message.h"

enum {
    EXTRACT_MAX_DAYS = 36600 /* a century */
};

/* Start with all zero. */
struct extract {
    const char *config_path, *from, *to, *output_path; /* from the command line, or NULL */
    int days;                                          /* the same, or 0 */

    struct config *config;
    struct store *store;
    struct patient_record patient;
    struct identity_settings identity; /* of the person whom the data are about */
    int64_t now_s;                     /* in a replay, where its samples end */
    bool is_replay;                    /* the data are from a simulator or a recording */
    enum saving saving;                /* the daemon may hold newer ones in memory */
    enum source_kind source;
    struct uuid id_seed;            /* that the ids of messages derive from */
    int32_t oldest_day, newest_day; /* of the stored slots; today if there are none */
    int32_t first_day, last_day;    /* both included */
};

/* clang-format off */
#define EXTRACT_OPTIONS(extract, days_help) \
    {"from", "DATE", "the first date, as 2026-01-31", .text = &(extract)->from}, \
    {"to", "DATE", "the last date (default: today)", .text = &(extract)->to}, \
    {"days", "N", days_help, .integer = &(extract)->days, .min = 1, .max = EXTRACT_MAX_DAYS}, \
    {"output", "FILE", "write to a file that only you can read", .text = &(extract)->output_path}, \
    CONFIG_OPTION(&(extract)->config_path)
/* clang-format on */

/* `default_days` stands in for --days; 0 means all there are. */
MUST_CHECK enum status extract_open(struct extract *extract, int default_days, struct error *error);
void extract_finish(struct extract *extract);

struct prescription_in_force extract_prescription(const struct extract *extract, int64_t time_s);

/* For messages that are made again, with the ids that the daemon gives them. */
struct sender extract_sender(const struct extract *extract);

/* With --output, makes that file the standard output. */
MUST_CHECK bool extract_redirect(const struct extract *extract, struct error *error);

/* The range as instants; the end is not included. */
static inline int64_t extract_from_s(const struct extract *extract)
{
    return civil_local_time(extract->first_day, 0);
}

static inline int64_t extract_to_s(const struct extract *extract)
{
    return civil_local_time(extract->last_day + 1, 0);
}

/* Visits each slot in the range, oldest first. A verdict that was lost has no known value. */
typedef void extract_slot_fn(const struct slot *slot, const struct verdict *verdict, void *context);
void extract_each_slot(const struct extract *extract, extract_slot_fn *visit, void *context);
