/* breathctl export: the stored data of a range of dates, for other programs. */
#include "cli/export.h"

#include <math.h>

enum {
    AS_CSV,
    AS_JSON,
    AS_FHIR,
};

enum {
    MAX_FHIR_DAYS = 366 /* in one Bundle: it is built in memory, and a year takes 100 MB */
};

static double stored_days(const struct extract *extract)
{
    return fmin(extract->last_day, extract->newest_day) -
           fmax(extract->first_day, extract->oldest_day) + 1;
}

static enum status run(int argc, char **argv, struct error *error)
{
    static const char *const formats[] = {
        [AS_CSV] = "csv", [AS_JSON] = "json", [AS_FHIR] = "fhir", NULL};
    CLEANUP(extract_finish) struct extract extract = {0};
    int list = -1, format = AS_CSV, bundle_size = 0;
    const struct cli_option options[] = {
        {"list", .help = "what to export (default: slots)", .choice = &list,
         .choices = export_list_names},
        {"format", .help = "fhir has all that receivers get (default: csv)", .choice = &format,
         .choices = formats},
        {"bundle-size", "N", "for fhir: Bundles of N entries, one to a line (default: one Bundle)",
         .integer = &bundle_size, .min = MIN_BUNDLE_ENTRIES, .max = MAX_BUNDLE_ENTRIES},
        EXTRACT_OPTIONS(&extract, "in place of --from: the last N days with slots (default: all)"),
        {0},
    };
    if (!options_parse(&export_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    if (format == AS_FHIR && list >= 0)
        return USAGE(error, "--list is for csv and json; a FHIR Bundle has all that receivers get");
    if (format != AS_FHIR && bundle_size)
        return USAGE(error, "--bundle-size is for --format fhir");
    enum status status = extract_open(&extract, 0, error);
    if (status != STATUS_OK)
        return status;
    if (format == AS_FHIR && !bundle_size && stored_days(&extract) > MAX_FHIR_DAYS)
        return USAGE(error,
                     "one FHIR Bundle may have %d days of data; give --bundle-size, or choose the "
                     "days with --from and --to",
                     MAX_FHIR_DAYS);
    if (!extract_redirect(&extract, error))
        return STATUS_FAILED;
    if (format == AS_FHIR)
        export_fhir(&extract, bundle_size ? (size_t)bundle_size : SIZE_MAX);
    else
        export_table(&extract, list < 0 ? 0 : list, format == AS_CSV ? FORMAT_CSV : FORMAT_JSON);
    return status_of(store_check(extract.store, error) ||
                     FAIL_AT(error, "the export is not whole"));
}

const struct command export_command = {
    .name = "export",
    .summary = "Write the data of a range of dates as CSV, JSON or FHIR",
    .run = run,
};
