/* breathctl belts: volume, flow, breathing rate and heart rate from two inductance belts. */
#include <math.h>

#include "cli/belts/source.h"
#include "cli/belts/view.h"
#include "cli/output.h"
#include "cli/table.h"
#include "recording/belts_calibration.h"

static const struct column phase_columns[] = {
    {"start_s", 0},         {"rate_bpm", 2},         {"heart_rate_bpm", 1},
    {"tidal_volume_l", 3},  {"quality", 2},          {"posture", .width = -7},
    {"state", .width = -8}, {"reason", .width = -1}, {0},
};

struct belts_run {
    struct belts_source source;
    int format;
    bool list_phases, uncalibrated;
    const char *plot, *waveforms_file;

    struct belts_calibration calibration;
    struct belts_results results;
    struct table table;
    FILE *waveforms;
};

static void belts_run_finish(struct belts_run *work)
{
    if (work->waveforms && work->waveforms != stdout)
        fclose(work->waveforms);
    belts_results_finish(&work->results);
    input_finish(&work->source.input);
}

static void on_phase(const struct belts_phase *result, void *context)
{
    struct belts_run *work = context;
    belts_results_add_phase(&work->results, result);
    if (!work->list_phases)
        return;
    progress_clear(&work->source.input.progress);
    const struct phase *phase = &result->phase;
    table_number(&work->table, phase->start_s);
    table_number(&work->table, phase->rate_bpm);
    table_number(&work->table, phase->heart_rate_bpm);
    table_number(&work->table, result->calibrated ? result->tidal_volume : NAN);
    table_number(&work->table, phase->quality);
    table_text(&work->table, posture_names[result->posture]);
    table_text(&work->table, therapy_state_names[phase->state]);
    table_text(&work->table, phase_reason_name(phase->reason));
}

static void on_wave(const struct belts_wave *wave, void *context)
{
    struct belts_run *work = context;
    belts_results_add_wave(&work->results, wave);
    if (!work->waveforms)
        return;
    fprintf(work->waveforms, "%.2f,%.6g,", wave->time_s, wave->volume);
    if (!isnan(wave->flow))
        fprintf(work->waveforms, "%.6g", wave->flow);
    fprintf(work->waveforms, ",%s,%s\n", wave->calibrated ? "L" : "arbitrary",
            posture_names[wave->posture]);
}

static bool load_calibration(struct belts_run *work, struct error *error)
{
    const char *path = belts_source_calibration_file(&work->source);
    bool readable = access(path, R_OK) == 0;
    if (work->source.calibration_file && !readable)
        return FAIL(error, "%s: %m", path);
    /* The gateway's own calibration is for its patient, and for those who may read that data. */
    if (work->uncalibrated || !readable ||
        (work->source.simulate && !work->source.calibration_file))
        return true;
    return belts_calibration_read(path, &work->calibration, error);
}

static bool open_waveforms(struct belts_run *work, struct error *error)
{
    if (!work->waveforms_file)
        return true;
    work->waveforms = output_open(work->waveforms_file, true, error);
    if (!work->waveforms)
        return false;
    fputs("time_s,volume,flow,unit,posture\n", work->waveforms);
    return true;
}

static bool analyse(struct belts_run *work, struct error *error)
{
    struct belts_source *source = &work->source;
    bool needs_waves = work->waveforms || work->plot || work->format == FORMAT_TEXT;
    AUTO(belts_monitor_free)
    struct belts_monitor *monitor = belts_monitor_new(
        &source->settings, &work->calibration, source->rate_hz, source->has_posture,
        (struct belts_listener){on_phase, needs_waves ? on_wave : NULL, work});
    struct block block;
    enum source_result result;
    while ((result = input_read(&source->input, &block, error)) == SOURCE_BLOCK)
        belts_monitor_feed(monitor, &block);
    if (result != SOURCE_END)
        return false;
    belts_monitor_finish(monitor);
    return !work->waveforms || output_close(TAKE(work->waveforms), work->waveforms_file, error);
}

static bool report(struct belts_run *work, struct error *error)
{
    bool has_stdout = work->waveforms != stdout;
    work->list_phases = has_stdout && (work->list_phases || work->format == FORMAT_CSV);
    if (work->list_phases)
        table_init(&work->table, work->format, phase_columns);
    if (!analyse(work, error))
        return false;

    if (work->list_phases)
        table_finish(&work->table);
    else if (has_stdout && work->format == FORMAT_JSON)
        belts_print_json(&work->results);
    else if (has_stdout)
        belts_print_text(&work->results);
    if (work->results.count == 0)
        fputs("breathctl belts: too short for a rate, which needs 20 s\n", stderr);
    return !work->plot || belts_save_plot(&work->results, work->plot, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(belts_run_finish) struct belts_run work = {.source = belts_source_new()};
    const struct cli_option options[] = {
        FORMAT_OPTION(&work.format),
        {"phases", .help = "print a row for each 30 s, as csv does", .flag = &work.list_phases},
        {"waveforms", "FILE", "also write volume and flow as CSV; - prints only those",
         .text = &work.waveforms_file},
        {"plot", "FILE", "also draw the charts, as HTML or as .svg", .text = &work.plot},
        {"uncalibrated", .help = "use no calibration: the recording is of someone else",
         .flag = &work.uncalibrated},
        BELTS_SOURCE_OPTIONS(&work.source),
        {0},
    };
    struct operands operands = {.max = 1};
    if (!options_parse(&belts_command, options, argc, argv, &operands, error) ||
        !overwrite_check(work.waveforms_file, &operands, error) ||
        !overwrite_check(work.plot, &operands, error))
        return STATUS_USAGE;
    enum status status = belts_source_open(&work.source, &operands, false, error);
    if (status != STATUS_OK)
        return status;
    return status_of(load_calibration(&work, error) && open_waveforms(&work, error) &&
                     report(&work, error));
}

const struct command belts_command = {
    .name = "belts",
    .arguments = "FILE",
    .summary = "Find volume, flow, breathing and heart rate from inductance belts",
    .run = run,
};
