/* breathctl rate: the state and the breathing rate of each phase in a recording of oxygen tubing.
 */
#include <math.h>
#include <string.h>

#include "cli/input.h"
#include "cli/table.h"
#include "dsp/oxygen/monitor.h"
#include "recording/oxygen_channels.h"

static const struct column COLUMNS[] = {
    {"start_s", 0, 0},
    {"rate_bpm", 2, 0},
    {"quality", 2, 0},
    {"state", 0, -8},
    {"reason", 0, -15},
    {"amplitude_pa", 2, 0},
    {"machine_period_s", 2, 0},
    {"machine_pa", 2, 0},
    {"margin", 1, 0},
    {"oxygen_flow_l_min", 2, 0},
    {0},
};

/* A rate worked out from a file's rounded times may fall just short of the true one. */
static const double SAMPLE_RATE_SLACK = 0.02;

struct rate_run {
    struct oxygen_settings settings;
    int format;
    struct input_options input_options;
    struct input input;
    struct oxygen_monitor *monitor;
    struct table table;

    size_t phases, in_state[THERAPY_STATES], rates;
    double rate_sum_bpm;
    size_t unheard_phases;
    double withdrawn_from_s, withdrawn_to_s; /* around all rates that may be a machine's */
};

static void rate_run_finish(struct rate_run *work)
{
    oxygen_monitor_free(work->monitor);
    input_finish(&work->input);
}

static void on_phase(const struct phase *phase, void *context)
{
    struct rate_run *work = context;
    struct oxygen_view view = oxygen_monitor_view(work->monitor);
    progress_clear(&work->input.progress);
    table_number(&work->table, phase->start_s);
    table_number(&work->table, phase->rate_bpm);
    table_number(&work->table, phase->quality);
    table_text(&work->table, therapy_state_names[phase->state]);
    table_text(&work->table, phase_reason_name(phase->reason));
    table_number(&work->table, view.amplitude_pa);
    table_number(&work->table, view.machine_period_s);
    table_number(&work->table, view.machine_pa);
    table_number(&work->table, view.margin);
    table_number(&work->table, view.flow_l_min);

    work->phases++;
    work->in_state[phase->state]++;
    work->unheard_phases +=
        phase->reason == REASON_CANNOT_HEAR || phase->reason == REASON_MACHINE_LIKE;
    if (phase->withdrawn_from_s > phase->withdrawn_to_s) {
        double from_s = fmax(phase->start_s - phase->withdrawn_from_s, 0);
        work->withdrawn_from_s =
            work->withdrawn_to_s > 0 ? fmin(work->withdrawn_from_s, from_s) : from_s;
        work->withdrawn_to_s = fmax(work->withdrawn_to_s, phase->start_s - phase->withdrawn_to_s);
    }
    if (phase->withdrawn_from_s - phase->withdrawn_to_s >= phase->start_s) { /* all rates so far */
        work->rates = 0;
        work->rate_sum_bpm = 0;
    }
    if (!isnan(phase->rate_bpm)) {
        work->rates++;
        work->rate_sum_bpm += phase->rate_bpm;
    }
}

static void print_summary(const struct rate_run *work)
{
    printf("\nPhases: %zu (%zu in use, %zu idle, %zu off, %zu unusable)\n", work->phases,
           work->in_state[THERAPY_IN_USE], work->in_state[THERAPY_IDLE],
           work->in_state[THERAPY_OFF], work->in_state[THERAPY_UNUSABLE]);
    if (work->rates)
        printf("Mean rate: %.1f/min, from %zu of them\n", work->rate_sum_bpm / (double)work->rates,
               work->rates);
}

static void advise(const struct rate_run *work)
{
    if (work->phases == 0)
        fprintf(stderr, "Note: the recording is shorter than one phase of %d s\n",
                work->settings.phase_s);
    else if (work->in_state[THERAPY_OFF] == work->phases)
        fprintf(stderr,
                "Note: nothing like a breath reaches %g Pa; if the signal is in another unit, give "
                "--unit or --min-amplitude\n",
                work->settings.min_amplitude_pa);
    if (work->withdrawn_to_s > 0)
        fprintf(stderr,
                "Note: a machine was found, and some rates from %.0f s to %.0f s may be its own; "
                "for breathing that keeps clock time, give --supply cylinder\n",
                work->withdrawn_from_s, work->withdrawn_to_s);
    if (2 * work->unheard_phases > work->phases)
        fprintf(stderr, "Note: the machine's ripple could hide a patient; move the tap to the "
                        "patient's end of the tubing, or fit a flow sensor\n");
}

static bool open_input(struct rate_run *work, const char *path, struct error *error)
{
    if (!input_open(&work->input, path, &work->input_options, error) ||
        !input_select(&work->input, oxygen_roles, error))
        return false;
    double rate_hz = work->input.source->rate_hz;
    if (rate_hz >= OXYGEN_MIN_SAMPLE_RATE_HZ * (1 - SAMPLE_RATE_SLACK) &&
        rate_hz <= OXYGEN_MAX_SAMPLE_RATE_HZ * (1 + SAMPLE_RATE_SLACK))
        return true;
    const struct recording *recording = work->input.recording;
    const char *name = recording_info(recording)->name;
    if (strcmp(recording_info(recording)->format, "CSV") == 0)
        return FAIL(error,
                    "%s: has %.4g samples a second, and %d to %d are needed; check --time-unit or "
                    "--sample-rate",
                    name, rate_hz, OXYGEN_MIN_SAMPLE_RATE_HZ, OXYGEN_MAX_SAMPLE_RATE_HZ);
    return FAIL(error, "%s: channel '%s' has %.4g samples a second, and %d to %d are needed", name,
                recording_selected(recording, 0)->label, rate_hz, OXYGEN_MIN_SAMPLE_RATE_HZ,
                OXYGEN_MAX_SAMPLE_RATE_HZ);
}

static bool analyse(struct rate_run *work, struct error *error)
{
    work->settings.has_flow = work->input.source->channels > OXYGEN_FLOW;
    work->monitor =
        oxygen_monitor_new(&work->settings, work->input.source->rate_hz, on_phase, work);
    table_init(&work->table, work->format, COLUMNS);
    struct block block;
    enum source_result result;
    while ((result = input_read(&work->input, &block, error)) == SOURCE_BLOCK)
        oxygen_monitor_feed(work->monitor, &block);
    if (result != SOURCE_END)
        return false;
    table_finish(&work->table);
    if (work->format == FORMAT_TEXT)
        print_summary(work);
    advise(work);
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(rate_run_finish) struct rate_run work = {.settings = oxygen_settings_defaults()};
    struct oxygen_settings *settings = &work.settings;
    const struct cli_option options[] = {
        {"sensor", .help = "what the signal is of the pressure (default: derivative)",
         .choice = &settings->response, .choices = sensor_response_names},
        {"supply",
         .help = "of the oxygen; with cylinder no machine is looked for (default: concentrator)",
         .choice = &settings->supply, .choices = oxygen_supply_names},
        FORMAT_OPTION(&work.format),
        {"phase", "SECONDS", "the length of a phase (default: 30)", .integer = &settings->phase_s,
         .min = OXYGEN_MIN_PHASE_S, .max = OXYGEN_MAX_PHASE_S},
        {"min-width", "SECONDS", "of a breath (default: 0.6)", .number = &settings->min_width_s,
         .min = 0, .max = 5},
        {"min-amplitude", "PA", "of a breath, from trough to peak (default: 0.3)",
         .number = &settings->min_amplitude_pa, .min = 0.001, .max = 10000},
        {"min-quality", "SHARE", "of a phase that gets a rate (default: 0.5)",
         .number = &settings->min_quality, .min = 0, .max = 1},
        INPUT_OPTIONS(&work.input_options),
        {0},
    };
    struct operands operands = {.min = 1, .max = 1};
    if (!options_parse(&rate_command, options, argc, argv, &operands, error))
        return STATUS_USAGE;
    return status_of(open_input(&work, operands.words[0], error) && analyse(&work, error));
}

const struct command rate_command = {
    "rate",
    "FILE",
    "Find the breathing rate in a recording of oxygen tubing",
    run,
};
