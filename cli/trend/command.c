/* breathctl trend: the daemon's alert rules, run over a history of slots or phases. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/trend/plot.h"
#include "cli/trend/trials.h"
#include "config/config.h"
#include "config/load.h"
#include "recording/history/file.h"
#include "trend/oximetry_limits.h"
#include "trend/young.h"

struct trend_request {
    struct operands files;
    const char *config_path, *timezone, *plot_path;
    struct trial_lists lists;
    int window_days, baseline_days, min_baseline_days, min_phases; /* 0 unless given */
    struct sheet_options sheet;
    int format;
    bool summary;
    struct slot_settings slots;
    struct trend_settings trend;
    struct prescription prescription;
};

static const struct column COLUMNS[] = {
    {"date", .width = -10},           {"slot", .width = -7},
    {"rate_bpm", .decimals = 2},      {"baseline_bpm", .decimals = 2},
    {"c", .decimals = 3, .width = 6}, {.name = "alert"},
    {"state", .width = -15},          {"rule", .width = -6},
    {"event", .width = -9},           {"outcome", .width = -12},
    {"rise_percent", .decimals = 1},  {"threshold_bpm", .decimals = 2},
    {"c_over_se", .decimals = 2},     {"baseline_source", .width = -11},
    {"floor_bpm", .decimals = 2},     {"pooled_rise_percent", .decimals = 1},
    {"pooled_c", .decimals = 3},      {0},
};

/* For a history with SpO2. They come after all that a release had. */
static const struct column COMBINED_COLUMNS[] = {
    {"combined_state", .width = -14}, {"combined_level", .decimals = 2},
    {"spo2_percent", .decimals = 1},  {"usual_spo2_percent", .decimals = 1},
    {"pulse_bpm", .decimals = 1},     {"usual_pulse_bpm", .decimals = 1},
};

static void print_combined(struct table *table, const struct combined_verdict *combined)
{
    table_text(table, combined_state_names[combined->state]);
    TABLE_NUMBERS(table, combined->level, combined->spo2_percent, combined->usual_spo2_percent,
                  combined->pulse_bpm, combined->usual_pulse_bpm);
}

static double c_over_standard_error(const struct trend *trend, const struct verdict *verdict)
{
    const struct history *history = &trend->memories[verdict->id.kind].history;
    size_t first = history_find(history, verdict->id.day - trend->settings.window_days + 1);
    return verdict->c / young_standard_error(history->count - first);
}

static void print_verdict(struct table *table, const struct trend *trend,
                          const struct verdict *verdict, bool named_slots)
{
    table_text(table, civil_date_text(verdict->id.day).text);
    table_text(table, named_slots ? slot_names[verdict->id.kind] : NULL);
    table_number(table, verdict->rate_bpm);
    table_number(table, verdict->baseline_bpm);
    table_number(table, verdict->c);
    table_number(table, verdict->event == EPISODE_OPENED);
    table_text(table, verdict_state_names[verdict->state]);
    table_text(table, verdict->rule ? verdict_rule_names[verdict->rule] : NULL);
    table_text(table, verdict->event ? episode_event_names[verdict->event] : NULL);
    table_text(table, verdict->outcome ? episode_outcome_names[verdict->outcome] : NULL);
    table_number(table, verdict_rise_percent(verdict));
    table_number(table, verdict->threshold_bpm);
    table_number(table, c_over_standard_error(trend, verdict));
    table_text(table, baseline_source_names[verdict->baseline_source]);
    table_number(table, verdict_floor_bpm(verdict));
    table_number(table, verdict->pooled_rise_percent);
    table_number(table, verdict->pooled_c);
}

static void print_hours(struct table *table, const struct trace *trace, const struct slot *slot)
{
    struct span_hours hours = hours_of_span(trace->steps, trace->count, slot->start_s, slot->end_s);
    table_number(table, hours.highest_bpm);
    table_number(table, hours.lowest_bpm);
}

/* What one patient's slots came to, under the first set of thresholds. */
struct patient_counts {
    int64_t rates, days, alerts, escalations;
    int64_t beyond_limits; /* slots, by their SpO2 or pulse */
};

/* One file on its way through the trials. Start with all zero. */
struct judging {
    struct history_file file;
    struct progress progress;
    const struct prescription *prescription;
    struct patient_counts *counts; /* for each patient */
    struct table *table;           /* NULL unless the verdicts are listed */
    struct trend_plot *plot;       /* NULL unless one is asked for */
};

static void judging_finish(struct judging *judging)
{
    history_file_finish(&judging->file);
    free(judging->counts);
    free(judging->plot);
}

static void print_note(const struct error *note, void *progress)
{
    progress_clear(progress);
    fprintf(stderr, "Note: %s\n", note->text);
}

static void show_progress(const char *name, double share, void *progress)
{
    progress_update(progress, name, share);
}

static bool open_file(struct judging *judging, const struct trend_request *request,
                      const char *path, struct error *error)
{
    struct file_listener listener = {print_note, show_progress, &judging->progress};
    bool opened =
        history_file_open(&judging->file, path, &request->sheet, &request->slots, listener, error);
    progress_clear(&judging->progress);
    judging->prescription = &request->prescription;
    judging->counts = memory_new(judging->file.sheet.patients.count, sizeof *judging->counts);
    return opened;
}

static void judge_slot(struct judging *judging, struct trials *trials, struct history_slot slot)
{
    const struct sheet *sheet = &judging->file.sheet;
    struct trial *trial = trials->all;
    struct patient_counts before = {0, trial->days, trial->alerts, trial->escalations};
    struct verdict verdict = trials_evaluate(trials, &slot, judging->prescription);

    struct patient_counts *counts = &judging->counts[slot.patient];
    counts->rates += !isnan(slot.span.rate_bpm);
    counts->beyond_limits += oximetry_slot_is_beyond(&slot.span, judging->prescription);
    counts->days += trial->days - before.days;
    counts->alerts += trial->alerts - before.alerts;
    counts->escalations += trial->escalations - before.escalations;
    if (judging->table)
        print_verdict(judging->table, &trial->trend, &verdict, sheet->layout != LAYOUT_DAYS);
    if (judging->table && sheet->names_patients)
        table_text(judging->table, sheet->patients.all[slot.patient]->text);
    if (judging->table && sheet->layout == LAYOUT_PHASES)
        print_hours(judging->table, &trials->trace, &slot.span);
    if (judging->table && sheet->has_oximetry)
        print_combined(judging->table, &verdict.combined);
    if (judging->plot)
        trend_plot_add(judging->plot, &verdict);
}

/* Without this, no alerts would look like good news. */
static void note_unjudged(const struct judging *judging)
{
    const struct sheet *sheet = &judging->file.sheet;
    bool any_judged = false;
    for (size_t i = 0; i < sheet->patients.count; i++) {
        const struct patient_counts *counts = &judging->counts[i];
        const char *name = sheet->patients.all[i]->text;
        any_judged |= counts->days > 0;
        if (counts->days == 0)
            SHEET_NOTE(sheet, "nothing could be judged against a baseline%s%s: %s",
                       name[0] ? " for " : "", name,
                       counts->rates ? "too few days have a rate (see --min-baseline-days)"
                                     : "no slot has a rate");
        if (counts->beyond_limits > 0)
            SHEET_NOTE(sheet,
                       "slots with SpO2 under the target or a pulse beyond a limit%s%s: %lld. A "
                       "gateway alerts on an hour of that, which is not counted here",
                       name[0] ? ", for " : "", name, (long long)counts->beyond_limits);
    }
    if (sheet->patients.count > 1 && !any_judged)
        SHEET_NOTE(sheet, "if these %zu are the records of one patient, give --patient-column none",
                   sheet->patients.count);
}

static bool judge_file(struct judging *judging, struct trials *trials, struct error *error)
{
    struct history_slot slot;
    enum csv_result result;
    size_t patient = SIZE_MAX;
    while ((result = history_file_next(&judging->file, &slot, error)) == CSV_ROW) {
        if (slot.patient != patient)
            trials_begin_patient(trials);
        patient = slot.patient;
        judge_slot(judging, trials, slot);
    }
    if (result == CSV_END)
        note_unjudged(judging);
    return result == CSV_END;
}

static void print_counts(const struct judging *judging)
{
    const struct sheet *sheet = &judging->file.sheet;
    putchar('\n');
    for (size_t i = 0; i < sheet->patients.count; i++) {
        const struct patient_counts *counts = &judging->counts[i];
        char name[PATIENT_NAME_SIZE];
        text_copy(name, sizeof name, sheet->patients.all[i]->text);
        text_make_printable(name);
        printf("%s%sDays judged: %lld. Alerts: %lld. Escalations: %lld.\n", name,
               name[0] ? ": " : "", (long long)counts->days, (long long)counts->alerts,
               (long long)counts->escalations);
    }
}

static bool list_verdicts(const struct trend_request *request, struct trials *trials,
                          struct error *error)
{
    CLEANUP(judging_finish) struct judging judging = {0};
    const struct sheet *sheet = &judging.file.sheet;
    if (!open_file(&judging, request, request->files.words[0], error))
        return false;
    if (request->plot_path && sheet->patients.count > 1)
        return FAIL(error, "%s: --plot draws one patient of its %zu; choose with --patient",
                    sheet->name, sheet->patients.count);
    judging.plot = request->plot_path ? memory_new(1, sizeof *judging.plot) : NULL;

    struct column columns[COUNT_OF(COLUMNS) + 3 + COUNT_OF(COMBINED_COLUMNS)] = {{0}};
    memcpy(columns, COLUMNS, sizeof COLUMNS);
    struct column *next = &columns[COUNT_OF(COLUMNS) - 1];
    if (sheet->names_patients)
        *next++ = (struct column){"patient", .width = -1};
    if (sheet->layout == LAYOUT_PHASES) {
        *next++ = (struct column){"highest_hour_bpm", .decimals = 2};
        *next++ = (struct column){"lowest_hour_bpm", .decimals = 2};
    }
    if (sheet->has_oximetry)
        memcpy(next, COMBINED_COLUMNS, sizeof COMBINED_COLUMNS);
    struct table table;
    table_init(&table, request->format, columns);
    judging.table = &table;
    if (!judge_file(&judging, trials, error))
        return false;
    table_finish(&table);
    if (request->format == FORMAT_TEXT)
        print_counts(&judging);
    return !judging.plot ||
           trend_plot_save(judging.plot, request->plot_path, sheet->layout != LAYOUT_DAYS, error);
}

static bool count_alerts(const struct trend_request *request, const char *path,
                         struct trials *trials, struct error *error)
{
    CLEANUP(judging_finish) struct judging judging = {0};
    return open_file(&judging, request, path, error) && judge_file(&judging, trials, error);
}

static bool summarise(const struct trend_request *request, struct trials *trials,
                      struct error *error)
{
    for (int i = 0; i < request->files.count; i++)
        if (!count_alerts(request, request->files.words[i], trials, error))
            return false;
    trials_print(trials, request->format);
    return true;
}

static bool parse(struct trend_request *request, int argc, char **argv, struct error *error)
{
    struct trial_lists *lists = &request->lists;
    struct column_options *columns = &request->sheet.columns;
    const struct cli_option options[] = {
        {"rule", "NAME,...", "standard (the default), or plain for C and direction alone",
         .text = &lists->rules},
        {"c-threshold", "C,...", "C above this is a strong trend", .text = &lists->c_thresholds},
        {"rise-percent", "PERCENT,...", "over the baseline, for a rise to be large",
         .text = &lists->rise_percents},
        {"rise-spreads", "NUMBER,...", "the same, in the patient's day-to-day spreads",
         .text = &lists->rise_spreads},
        {"window-days", "DAYS", "that C is taken over", .integer = &request->window_days, .min = 4,
         .max = TREND_MAX_WINDOW_DAYS},
        {"baseline-days", "DAYS", "that make the baseline", .integer = &request->baseline_days,
         .min = 3, .max = TREND_MAX_BASELINE_DAYS},
        {"min-baseline-days", "DAYS", "that a baseline needs",
         .integer = &request->min_baseline_days, .min = 3, .max = TREND_MAX_BASELINE_DAYS},
        {"min-phases", "NUMBER", "that a slot needs, in a history of phases",
         .integer = &request->min_phases, .min = 1, .max = 1000},
        {"timezone", "NAME", "the patient's, such as Europe/Paris", .text = &request->timezone},
        {"config", "FILE", "start from a gateway's settings", .text = &request->config_path},
        {"summary", .help = "count the alerts, as lists and several files do by themselves",
         .flag = &request->summary},
        {"plot", "FILE", "also draw the last 180 days, as HTML or as .svg",
         .text = &request->plot_path},
        {"patient", "NAME", "judge only this one of a file's patients",
         .text = &request->sheet.patient},
        {"patient-column", "NAME",
         "the column that tells patients apart, by name or number, or none",
         .text = &columns->patient},
        {"date-column", "NAME", "the same for the date", .text = &columns->date},
        {"time-column", "NAME", "the same for the time", .text = &columns->time},
        {"slot-column", "NAME", "the same for the slot", .text = &columns->slot},
        {"rate-column", "NAME", "the same for the breathing rate", .text = &columns->rate},
        {"spo2-column", "NAME", "the same for SpO2", .text = &columns->signals[HISTORY_SPO2]},
        {"pulse-column", "NAME", "the same for the pulse",
         .text = &columns->signals[HISTORY_PULSE]},
        {"measure-column", "NAME", "the same for what each row measures",
         .text = &columns->measure},
        {"night-column", "NAME", "the night's rate, where each slot has a column",
         .text = &columns->slot_rates[SLOT_NIGHT]},
        {"day-column", "NAME", "the day's rate", .text = &columns->slot_rates[SLOT_DAY]},
        {"evening-column", "NAME", "the evening's rate",
         .text = &columns->slot_rates[SLOT_EVENING]},
        DATE_ORDER_OPTION(&request->sheet.date_order),
        FORMAT_OPTION(&request->format),
        {0},
    };
    return options_parse(&trend_command, options, argc, argv, &request->files, error) &&
           overwrite_check(request->plot_path, &request->files, error);
}

static void override(int *setting, int given)
{
    if (given)
        *setting = given;
}

static enum status settle_settings(struct trend_request *request, struct error *error)
{
    AUTO(free) struct config *config = memory_new(1, sizeof *config);
    config_init(config);
    if (request->config_path && !config_load(config, request->config_path, error))
        return STATUS_FAILED;
    request->slots = config->slots;
    request->trend = config->trend;
    request->prescription =
        prescription_or(config->prescription, prescription_defaults(&config->use, &config->trend));
    request->sheet.min_phases_given = request->min_phases > 0;
    override(&request->slots.min_phases, request->min_phases);
    override(&request->trend.window_days, request->window_days);
    override(&request->trend.baseline_days, request->baseline_days);
    override(&request->trend.min_baseline_days, request->min_baseline_days);
    if (!trend_settings_check(&request->trend, error) ||
        !civil_use_zone(request->timezone ? request->timezone : config->timezone, error))
        return STATUS_USAGE;
    return STATUS_OK;
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct trend_request request = {.files = {.min = 1, .max = INT_MAX}};
    if (!parse(&request, argc, argv, error))
        return STATUS_USAGE;
    enum status status = settle_settings(&request, error);
    if (status != STATUS_OK)
        return status;
    CLEANUP(trials_finish) struct trials trials = {0};
    if (!trials_init(&trials, &request.trend, &request.lists, error))
        return STATUS_USAGE;
    if (!request.summary && trials.count == 1 && request.files.count == 1)
        return status_of(list_verdicts(&request, &trials, error));
    if (request.plot_path)
        return USAGE(error, "--plot takes one file and one set of thresholds, without --summary");
    return status_of(summarise(&request, &trials, error));
}

const struct command trend_command = {
    .name = "trend",
    .arguments = "FILE...",
    .summary = "Run the alert rules over a history, and compare thresholds",
    .run = run,
};
