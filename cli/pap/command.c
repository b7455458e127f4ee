/* breathctl pap: apneas, hypopneas, breathing and leak in a CPAP or bilevel recording. */
#include <limits.h>
#include <math.h>

#include "base/settings/pap_simulator.h"
#include "cli/overwrite.h"
#include "cli/pap/rows.h"
#include "cli/pap/view.h"

enum {
    NOT_CHOSEN = -1
};

struct job {
    struct pap_settings settings;
    struct input_options input_options;
    int format, list, simulate, seed;
    const char *plot;
    struct pap_source source;
    struct pap_results results;
    struct table table;
};

static void job_finish(struct job *job)
{
    pap_results_finish(&job->results);
    pap_source_finish(&job->source);
}

static void on_breath(void *context, const struct pap_breath *breath)
{
    struct job *job = context;
    progress_clear(&job->source.input.progress);
    pap_print_breath(&job->table, breath);
}

static void on_phase(void *context, const struct phase *phase)
{
    struct job *job = context;
    progress_clear(&job->source.input.progress);
    pap_print_phase(&job->table, phase);
}

static void on_event(void *context, const struct pap_event *event)
{
    pap_results_add_event(&((struct job *)context)->results, event);
}

static void on_interval(void *context, const struct pap_report *report)
{
    pap_results_add_report(&((struct job *)context)->results.intervals, report);
}

static void on_night(void *context, const struct pap_report *report)
{
    pap_results_add_report(&((struct job *)context)->results.nights, report);
}

static int32_t night_of(void *context, double time_s)
{
    double clock_s = pap_results_clock_s(&((struct job *)context)->results, time_s);
    return isnan(clock_s) ? 0 : pap_night(clock_s);
}

static bool analyse(struct job *job, struct error *error)
{
    const struct pap_listener listener = {
        .context = job,
        .breath = job->list == PAP_LIST_BREATHS ? on_breath : NULL,
        .phase = job->list == PAP_LIST_PHASES ? on_phase : NULL,
        .event = on_event,
        .interval = on_interval,
        .night = on_night,
        .night_of = night_of,
    };
    AUTO(pap_monitor_free)
    struct pap_monitor *monitor = pap_monitor_new(&job->settings, job->source.source->rate_hz,
                                                  job->source.source->channels, &listener);
    struct block block;
    enum source_result result;
    while ((result = pap_source_read(&job->source, &block, error)) == SOURCE_BLOCK)
        pap_monitor_push(monitor, &block);
    pap_monitor_finish(monitor);
    return result == SOURCE_END;
}

/* Results that most likely come from reading the file the wrong way. */
static void advise(const struct job *job)
{
    const char *advice = NULL;
    if (job->results.nights.count == 0 && job->settings.inputs == PAP_VENTURI)
        advice = "no breathing under pressure; check the channels and --venturi-zero. With no "
                 "ambient channel, barometers need 10 s with the blower off first";
    else if (job->results.nights.count == 0)
        advice = "no breathing under pressure; check the channels and their units";
    else if (pap_results_overall(&job->results).leak_coefficient <
             job->settings.min_leak_coefficient / 2)
        advice = "hardly any leak; if it was removed already, give --inputs patient-flow";
    if (advice) {
        struct error note;
        error_set(&note, "%s: %s", job->source.name, advice);
        fprintf(stderr, "breathctl pap: %s\n", note.text);
    }
}

static bool report(struct job *job, struct error *error)
{
    if (job->list == NOT_CHOSEN && job->format == FORMAT_CSV)
        job->list = PAP_LIST_NIGHTS;
    if (job->list != NOT_CHOSEN)
        table_init(&job->table, job->format, pap_list_columns(job->list));
    if (!analyse(job, error))
        return false;

    if (job->list != NOT_CHOSEN) {
        pap_print_rows(&job->table, job->list, &job->results);
        table_finish(&job->table);
    } else if (job->format == FORMAT_JSON) {
        pap_print_json(&job->results);
    } else {
        pap_print_summary(&job->results);
    }
    advise(job);
    return !job->plot || pap_save_plot(&job->results, job->plot, error);
}

static bool parse(struct job *job, int argc, char **argv, struct operands *operands,
                  struct error *error)
{
    struct pap_settings *settings = &job->settings;
    const struct cli_option options[] = {
        FORMAT_OPTION(&job->format),
        {"list", .help = "print a row for each of these, in place of the summary",
         .choice = &job->list, .choices = pap_list_names},
        {"plot", "FILE", "also draw the charts, as HTML or as .svg", .text = &job->plot},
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
        {"prescribed", "HOURS", "of use a night (default: 4)", .number = &job->results.prescribed_h,
         .min = 0.1, .max = 24},
        {"simulate", .help = "read a simulated night, in place of a file", .choice = &job->simulate,
         .choices = pap_mode_names},
        {"seed", "NUMBER", "of that night (default: 1)", .integer = &job->seed, .max = INT_MAX},
        INPUT_OPTIONS(&job->input_options),
        {0},
    };
    if (!options_parse(&pap_command, options, argc, argv, operands, error))
        return false;
    if (operands->count != (job->simulate == NOT_CHOSEN))
        return FAIL(error, "give one file, a ResMed card's folder, or --simulate");
    if (settings->min_leak_coefficient > settings->max_leak_coefficient)
        return FAIL(error, "--min-leak-coefficient is above --max-leak-coefficient");
    return overwrite_check(job->plot, operands, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(job_finish)
    struct job job = {
        .settings = pap_settings_defaults(),
        .list = NOT_CHOSEN,
        .simulate = NOT_CHOSEN,
        .seed = 1,
        /* Four hours is the usual mark of adherence. */
        .results = {.source = &job.source, .settings = &job.settings, .prescribed_h = 4},
    };
    job.settings.inputs = PAP_INPUTS_DETECT;
    struct operands operands = {.min = 0, .max = 1};
    if (!parse(&job, argc, argv, &operands, error))
        return STATUS_USAGE;

    if (job.simulate != NOT_CHOSEN)
        pap_source_simulate(&job.source, job.simulate, job.seed, &job.settings);
    else if (!pap_source_open(&job.source, operands.words[0], &job.input_options, &job.settings,
                              error))
        return STATUS_FAILED;
    return status_of(report(&job, error));
}

const struct command pap_command = {
    .name = "pap",
    .arguments = "FILE|FOLDER",
    .summary = "Score a CPAP or bilevel recording, or a ResMed card",
    .run = run,
};
