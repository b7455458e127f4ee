/* breathctl belts: volume, flow, breathing rate and heart rate from two inductance belts. */
#include <math.h>

#include "cli/belts/source.h"
#include "cli/belts/view.h"
#include "cli/output.h"
#include "cli/overwrite.h"
#include "cli/table.h"
#include "recording/belts_calibration.h"

static const struct column phase_columns[] = {
    {"start_s", 0},         {"rate_bpm", 2},         {"heart_rate_bpm", 1},
    {"tidal_volume_l", 3},  {"quality", 2},          {"posture", .width = -7},
    {"state", .width = -8}, {"reason", .width = -1}, {0},
};

struct job {
    struct belts_source source;
    int format;
    bool list_phases, uncalibrated;
    const char *plot, *waveforms_file;

    struct belts_calibration calibration;
    struct belts_results results;
    struct table table;
    FILE *waveforms;
};

static void job_finish(struct job *job)
{
    if (job->waveforms && job->waveforms != stdout)
        fclose(job->waveforms);
    belts_results_finish(&job->results);
    belts_source_finish(&job->source);
}

static void on_phase(const struct belts_phase *result, void *context)
{
    struct job *job = context;
    belts_results_add_phase(&job->results, result);
    if (!job->list_phases)
        return;
    progress_clear(&job->source.input.progress);
    const struct phase *phase = &result->phase;
    table_number(&job->table, phase->start_s);
    table_number(&job->table, phase->rate_bpm);
    table_number(&job->table, phase->heart_rate_bpm);
    table_number(&job->table, result->calibrated ? result->tidal_volume : NAN);
    table_number(&job->table, phase->quality);
    table_text(&job->table, posture_names[result->posture]);
    table_text(&job->table, therapy_state_names[phase->state]);
    table_text(&job->table, phase->reason);
}

static void on_wave(const struct belts_wave *wave, void *context)
{
    struct job *job = context;
    belts_results_add_wave(&job->results, wave);
    if (!job->waveforms)
        return;
    fprintf(job->waveforms, "%.2f,%.6g,", wave->time_s, wave->volume);
    if (!isnan(wave->flow))
        fprintf(job->waveforms, "%.6g", wave->flow);
    fprintf(job->waveforms, ",%s,%s\n", wave->calibrated ? "L" : "arbitrary",
            posture_names[wave->posture]);
}

static bool load_calibration(struct job *job, struct error *error)
{
    const char *path = belts_source_calibration_file(&job->source);
    bool readable = access(path, R_OK) == 0;
    if (job->source.calibration_file && !readable)
        return FAIL(error, "%s: %m", path);
    /* The gateway's own calibration is for its patient, and for those who may read that data. */
    if (job->uncalibrated || !readable || (job->source.simulate && !job->source.calibration_file))
        return true;
    return belts_calibration_read(path, &job->calibration, error);
}

static bool open_waveforms(struct job *job, struct error *error)
{
    if (!job->waveforms_file)
        return true;
    job->waveforms = output_open(job->waveforms_file, true, error);
    if (!job->waveforms)
        return false;
    fputs("time_s,volume,flow,unit,posture\n", job->waveforms);
    return true;
}

static bool analyse(struct job *job, struct error *error)
{
    struct belts_source *source = &job->source;
    bool needs_waves = job->waveforms || job->plot || job->format == FORMAT_TEXT;
    AUTO(belts_monitor_free)
    struct belts_monitor *monitor = belts_monitor_new(
        &source->settings, &job->calibration, source->rate_hz, source->has_posture,
        (struct belts_listener){on_phase, needs_waves ? on_wave : NULL, job});
    struct block block;
    enum source_result result;
    while ((result = belts_source_read(source, &block, error)) == SOURCE_BLOCK)
        belts_monitor_feed(monitor, &block);
    if (result != SOURCE_END)
        return false;
    belts_monitor_finish(monitor);
    return !job->waveforms || output_close(TAKE(job->waveforms), job->waveforms_file, error);
}

static bool report(struct job *job, struct error *error)
{
    bool has_stdout = job->waveforms != stdout;
    job->list_phases = has_stdout && (job->list_phases || job->format == FORMAT_CSV);
    if (job->list_phases)
        table_init(&job->table, job->format, phase_columns);
    if (!analyse(job, error))
        return false;

    if (job->list_phases)
        table_finish(&job->table);
    else if (has_stdout && job->format == FORMAT_JSON)
        belts_print_json(&job->results);
    else if (has_stdout)
        belts_print_text(&job->results);
    if (job->results.count == 0)
        fputs("breathctl belts: too short for a rate, which needs 20 s\n", stderr);
    return !job->plot || belts_save_plot(&job->results, job->plot, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(job_finish) struct job job = {.source = belts_source_new()};
    const struct cli_option options[] = {
        FORMAT_OPTION(&job.format),
        {"phases", .help = "print a row for each 30 s, as csv does", .flag = &job.list_phases},
        {"waveforms", "FILE", "also write volume and flow as CSV; - prints only those",
         .text = &job.waveforms_file},
        {"plot", "FILE", "also draw the charts, as HTML or as .svg", .text = &job.plot},
        {"uncalibrated", .help = "use no calibration: the recording is of someone else",
         .flag = &job.uncalibrated},
        BELTS_SOURCE_OPTIONS(&job.source),
        {0},
    };
    struct operands operands = {.max = 1};
    if (!options_parse(&belts_command, options, argc, argv, &operands, error) ||
        !overwrite_check(job.waveforms_file, &operands, error) ||
        !overwrite_check(job.plot, &operands, error))
        return STATUS_USAGE;
    enum status status = belts_source_open(&job.source, &operands, false, error);
    if (status != STATUS_OK)
        return status;
    return status_of(load_calibration(&job, error) && open_waveforms(&job, error) &&
                     report(&job, error));
}

const struct command belts_command = {
    .name = "belts",
    .arguments = "FILE",
    .summary = "Find volume, flow, breathing and heart rate from inductance belts",
    .run = run,
};
