/* breathctl report: the nurse's page, from the database. */
#include "report/report.h"

#include "cli/extract.h"
#include "storage/findings.h"

enum {
    AS_HTML,
    AS_TEXT,
};

static const char *why_out_of_date(const struct extract *extract)
{
    if (extract->saving == SAVING_BEHIND)
        return "breathd is stuck or cannot save, so this may lack the newest data and alerts.";
    if (!extract->is_replay && extract->saving == SAVING_STOPPED)
        return "breathd is not running.";
    return NULL;
}

static bool print_report(const struct extract *extract, int format, struct error *error)
{
    const struct config *config = extract->config;
    int32_t newest_day = extract->newest_day;
    CLEANUP(timeline_finish)
    struct timeline shown = store_timeline(extract->store, extract->first_day, extract->last_day);
    CLEANUP(timeline_finish)
    struct timeline latest =
        store_timeline(extract->store, newest_day - REPORT_DAYS + 1, newest_day);
    if (!store_check(extract->store, error) || !extract_redirect(extract, error))
        return false;

    struct prescription_in_force in_force = extract_prescription(extract, extract_to_s(extract));
    struct use_settings use = prescription_use(&in_force, config->use);
    AUTO(free)
    struct day_hours *hours = store_hours_due(extract->store, shown.first_day, shown.last_day,
                                              &config->prescription, &config->use);
    struct report report = {
        .shown = &shown,
        .latest = &latest,
        .identity = &extract->identity,
        .slots = &config->slots,
        .use = &use,
        .hours = hours,
        .limits = store_limits(extract->store, config->trend.limits),
        .prescription = in_force.values,
        .now_s = extract->now_s,
        .baseline_from_s = extract->patient.baseline_from_s,
        .acknowledged_s = extract->patient.acknowledged_s,
        .is_replay = extract->is_replay,
        .out_of_date = why_out_of_date(extract),
    };
    (format == AS_HTML ? report_print_html : report_print_text)(stdout, &report);
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    static const char *const formats[] = {[AS_HTML] = "html", [AS_TEXT] = "text", NULL};
    CLEANUP(extract_finish) struct extract extract = {0};
    int format = -1;
    const struct cli_option options[] = {
        {"format", .help = "default: text on a terminal, and else html", .choice = &format,
         .choices = formats},
        EXTRACT_OPTIONS(&extract, "in place of --from: the last N days with slots (default: 30)"),
        {0},
    };
    if (!options_parse(&report_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    if (format < 0)
        format = !extract.output_path && isatty(STDOUT_FILENO) ? AS_TEXT : AS_HTML;
    enum status status = extract_open(&extract, REPORT_DAYS, error);
    return status == STATUS_OK ? status_of(print_report(&extract, format, error)) : status;
}

const struct command report_command = {
    .name = "report",
    .summary = "Show how the patient is, as one HTML page or as text",
    .run = run,
};
