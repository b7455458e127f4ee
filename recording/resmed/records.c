#include "recording/resmed/records.h"

#include "base/units.h"
#include "recording/label.h"

/* The labels of the AirSense and AirCurve models, then the S9's in the languages of its menus. */
/* clang-format off */
const struct resmed_median resmed_medians[RESMED_MEDIANS] = {
    [RESMED_LEAK_L_S] = {"L/s", 2, {"Leak.50", "Leak Med"},
        {"Leak.2s", "Leak"}},
    [RESMED_RATE_BPM] = {NULL, 100, {"RespRate.50", "RR Med", "AF Med", "FR Med"},
        {"RespRate.2s", "RR", "AF", "FR"}},
    [RESMED_TIDAL_VOLUME_L] = {"L", 4, {"TidVol.50", "TV Med", "Tid Vol Med", "VC Med"},
        {"TidVol.2s", "Vt", "VC"}},
    [RESMED_PRESSURE_CMH2O] = {"cmH2O", 40, {"MaskPress.50", "Mask Pres Med"},
        {"MaskPress.2s", "Mask Pres"}},
};
/* clang-format on */

void resmed_records_open(struct resmed_records *records, const struct resmed_files *files,
                         const struct resmed_file *file)
{
    records->stream = folder_open(&files->folder, file->place, &records->error);
    records->failed =
        !records->stream || !edf_header_read(&records->header, records->stream, &records->error);
}

void resmed_records_fail(struct resmed_records *records, const char *cause)
{
    if (!records->failed)
        error_set(&records->error, "%s: %s", records->stream->name, cause);
    records->failed = true;
}

bool resmed_records_next(struct resmed_records *records)
{
    size_t size = records->header.record_size;
    double stated = records->header.records;
    if (records->failed || (stated > 0 && (double)records->count >= stated))
        return false;
    records->failed = !stream_want(records->stream, size, &records->error);
    if (records->failed || stream_available(records->stream) < size) {
        if (stated > 0)
            resmed_records_fail(records, "it is shorter than its header says");
        return false;
    }
    records->record = records->stream->at;
    records->stream->at += size;
    records->count++;
    return true;
}

void resmed_records_close(struct resmed_records *records, struct resmed_files *files)
{
    if (records->failed)
        resmed_leave_out(files, &records->error);
    edf_header_finish(&records->header);
    stream_close(records->stream);
}

static struct resmed_signal signal_of(const struct edf_header *header, size_t channel,
                                      const char *unit)
{
    const struct recording_channel *about = &header->channels[channel];
    struct resmed_signal signal = {&header->signals[about->number - 1], 1};
    if (signal.edf->samples == 0 ||
        (unit && unit_find(about->unit) && !unit_factor(about->unit, unit, &signal.scale)))
        signal.edf = NULL;
    return signal;
}

struct resmed_signal resmed_find_label(const struct resmed_records *records,
                                       const char *const *labels, const char *unit)
{
    for (; *labels; labels++)
        for (size_t i = 0; i < records->header.channel_count; i++)
            if (label_equals(records->header.channels[i].label, *labels))
                return signal_of(&records->header, i, unit);
    return (struct resmed_signal){0};
}

struct resmed_signal resmed_find_unit(const struct resmed_records *records, const char *unit,
                                      size_t samples)
{
    for (size_t i = 0; i < records->header.channel_count; i++) {
        struct resmed_signal signal = signal_of(&records->header, i, unit);
        if (signal.edf && unit_find(records->header.channels[i].unit) &&
            (samples == 0 || signal.edf->samples == samples))
            return signal;
    }
    return (struct resmed_signal){0};
}

double resmed_value(const struct resmed_records *records, struct resmed_signal signal,
                    size_t sample)
{
    /* A zero that was scaled can come out this far below zero. */
    const double rounding = 1e-4;
    if (!signal.edf)
        return NAN;
    size_t size = records->header.sample_size;
    double digital =
        edf_digital(signal.edf, records->record + signal.edf->offset + sample * size, size);
    double value = signal.scale * (digital * signal.edf->gain + signal.edf->zero);
    if (!(value > -rounding) || isinf(value))
        return NAN;
    return value < 0 ? 0 : value;
}
