/* What report and export share: the patient's database, a range of dates, and a private file. */
#pragma once

#include "cli/client.h"
#include "cli/options.h"
#include "storage/patient.h"

/* Start with all zero. */
struct extract {
    const char *config_path, *from, *to, *output_path; /* from the command line, or NULL */

    struct config *config;
    struct store *store;
    struct patient_record patient;
    struct identity_settings identity; /* of the person whom the data are about */
    int64_t now_s;                     /* on the virtual clock, after a simulation or a recording */
    int32_t newest_day;                /* of the last slot, or today if there is none */
    int32_t first_day, last_day;       /* both included */
};

/* clang-format off */
#define EXTRACT_OPTIONS(extract, from_help) \
    {"from", "DATE", from_help, .text = &(extract)->from}, \
    {"to", "DATE", "the last date (default: today)", .text = &(extract)->to}, \
    {"output", "FILE", "write to a file that only you can read", .text = &(extract)->output_path}, \
    CONFIG_OPTION(&(extract)->config_path)
/* clang-format on */

/* Without --from the range has `days` that end with the newest data in it; 0 means all there are.
 */
MUST_CHECK enum status extract_open(struct extract *extract, int days, struct error *error);
void extract_finish(struct extract *extract);

/* With --output, makes that file the standard output. */
MUST_CHECK bool extract_redirect(const struct extract *extract, struct error *error);
