/* breathctl pap: apneas, hypopneas, breathing and leak in a CPAP or bilevel recording. */
#include <limits.h>

#include "base/settings/simulator.h"
#include "cli/output.h"
#include "cli/pap/advice.h"
#include "cli/pap/rows.h"
#include "cli/pap/summary.h"
#include "cli/pap/view.h"

enum {
    NOT_CHOSEN = -1
};

struct pap_run {
    struct pap_settings settings;
    struct input_options input_options;
    int format, list, simulate, seed;
    const char *plot;
    struct pap_source source;
    struct pap_results results;
    struct table table;
};

static void pap_run_finish(struct pap_run *work)
{
    pap_results_finish(&work->results);
    input_finish(&work->source.input);
}

static void on_breath(void *context, const struct pap_breath *breath)
{
    struct pap_run *work = context;
    progress_clear(&work->source.input.progress);
    pap_print_breath(&work->table, breath);
}

static void on_phase(void *context, const struct phase *phase)
{
    struct pap_run *work = context;
    progress_clear(&work->source.input.progress);
    pap_print_phase(&work->table, phase);
}

static void on_event(void *context, const struct pap_event *event)
{
    pap_results_add_event(&((struct pap_run *)context)->results, event);
}

static void on_interval(void *context, const struct pap_report *report)
{
    pap_results_add_report(&((struct pap_run *)context)->results.intervals, report);
}

static void on_night(void *context, const struct pap_report *report)
{
    pap_results_add_report(&((struct pap_run *)context)->results.measured_nights, report);
}

static int32_t night_of(void *context, double time_s)
{
    return pap_source_night(&((struct pap_run *)context)->source, time_s);
}

static bool analyse(struct pap_run *work, struct error *error)
{
    const struct pap_listener listener = {
        .context = work,
        .breath = work->list == PAP_LIST_BREATHS ? on_breath : NULL,
        .phase = work->list == PAP_LIST_PHASES ? on_phase : NULL,
        .event = on_event,
        .interval = on_interval,
        .night = on_night,
        .night_of = night_of,
    };
    AUTO(pap_monitor_free)
    struct pap_monitor *monitor =
        pap_monitor_new(&work->settings, work->source.input.source->rate_hz,
                        work->source.input.source->channels, &listener);
    struct block block;
    enum source_result result;
    while ((result = pap_source_read(&work->source, &block, error)) == SOURCE_BLOCK)
        pap_monitor_push(monitor, &block);
    pap_monitor_finish(monitor);
    const struct pap_reports *measured = &work->results.measured_nights;
    work->results.nights = pap_nights_of(&work->source, measured->items, measured->count);
    return result == SOURCE_END;
}

static bool report(struct pap_run *work, struct error *error)
{
    if (work->list == NOT_CHOSEN && work->format == FORMAT_CSV)
        work->list = PAP_LIST_NIGHTS;
    if (work->list != NOT_CHOSEN)
        table_init(&work->table, work->format, pap_list_columns(work->list));
    if (!analyse(work, error))
        return false;

    if (work->list != NOT_CHOSEN) {
        pap_print_rows(&work->table, work->list, &work->results);
        table_finish(&work->table);
    } else if (work->format == FORMAT_JSON) {
        pap_print_json(&work->results);
    } else {
        pap_print_summary(&work->results);
        pap_print_charts(&work->results);
    }
    pap_advise(&work->results);
    return !work->plot || pap_save_plot(&work->results, work->plot, error);
}

static bool parse(struct pap_run *work, int argc, char **argv, struct operands *operands,
                  struct error *error)
{
    struct pap_settings *settings = &work->settings;
    const struct cli_option options[] = {
        FORMAT_OPTION(&work->format),
        {"list", .help = "print a row for each of these, in place of the summary",
         .choice = &work->list, .choices = pap_list_names},
        {"plot", "FILE", "also draw the charts, as HTML or as .svg", .text = &work->plot},
        {"inputs", .help = "what the channels are (default: by their labels)",
         .choice = &settings->inputs, .choices = pap_inputs_names},
        {"venturi-alpha", "ALPHA", "L/s at a drop of 1 Pa (default: 0.107)",
         .number = &settings->venturi_alpha, .min = 0.001, .max = 10},
        {"venturi-zero", "PA", "the drop that is read with no flow (default: 0)",
         .number = &settings->venturi_zero_pa, .min = -5000, .max = 5000},
        {"min-leak-coefficient", "BETA", "of the mask, in L/s/sqrt(Pa) (default: 0.006)",
         .number = &settings->min_leak_coefficient, .min = 0, .max = 0.04},
        {"max-leak-coefficient", "BETA", "of the mask, in L/s/sqrt(Pa) (default: 0.025)",
         .number = &settings->max_leak_coefficient, .min = 0, .max = 0.04},
        {"interval", "MINUTES", "between reports (default: 20)",
         .integer = &settings->report_interval_min, .min = 1, .max = 720},
        {"prescribed", "HOURS", "of use a night (default: 4)",
         .number = &work->results.prescribed_h, .min = 0.1, .max = 24},
        {"simulate", .help = "read a simulated night, in place of a file",
         .choice = &work->simulate, .choices = pap_mode_names},
        {"seed", "NUMBER", "of that night (default: 1)", .integer = &work->seed, .max = INT_MAX},
        INPUT_OPTIONS(&work->input_options),
        {0},
    };
    if (!options_parse(&pap_command, options, argc, argv, operands, error))
        return false;
    if (operands->count != (work->simulate == NOT_CHOSEN))
        return FAIL(error, "give one file, a ResMed card's folder or zip archive, or --simulate");
    if (settings->min_leak_coefficient > settings->max_leak_coefficient)
        return FAIL(error, "--min-leak-coefficient is above --max-leak-coefficient");
    return overwrite_check(work->plot, operands, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(pap_run_finish)
    struct pap_run work = {
        .settings = pap_settings_defaults(),
        .list = NOT_CHOSEN,
        .simulate = NOT_CHOSEN,
        .seed = 1,
        /* Four hours is the usual mark of adherence. */
        .results = {.source = &work.source, .settings = &work.settings, .prescribed_h = 4},
    };
    work.settings.inputs = PAP_INPUTS_DETECT;
    struct operands operands = {.min = 0, .max = 1};
    if (!parse(&work, argc, argv, &operands, error))
        return STATUS_USAGE;

    if (work.simulate != NOT_CHOSEN)
        pap_source_simulate(&work.source, work.simulate, work.seed, &work.settings);
    else if (!pap_source_open(&work.source, operands.words[0], &work.input_options, &work.settings,
                              error))
        return STATUS_FAILED;
    return status_of(report(&work, error));
}

const struct command pap_command = {
    .name = "pap",
    .arguments = "FILE|FOLDER",
    .summary = "Score a CPAP or bilevel recording, or a ResMed card",
    .run = run,
};
