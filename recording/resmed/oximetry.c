#include "recording/resmed/oximetry.h"

#include "recording/oximetry_channels.h"

/* The night that is being counted. Times are on the device's clock. */
struct counting {
    struct resmed_calendar *calendar;
    int32_t date;
    struct oximetry_night night;
    double file_start_s;
    double counted_s; /* the last reading of the files with that start, which are copies */
};

static void close_night(struct counting *counting)
{
    struct resmed_night *night = resmed_calendar_night(counting->calendar, counting->date);
    if (night && counting->night.tally.valid_s / HOUR_S > night->oximetry.valid_h)
        night->oximetry = oximetry_night_figures(&counting->night);
    counting->night = (struct oximetry_night){0};
}

static void count_block(struct counting *counting, const struct source *source,
                        const struct block *block)
{
    for (size_t i = 0; i < block->count; i++) {
        struct oximeter_reading reading = oximetry_reading_at(source, block, i);
        reading.time_s += counting->file_start_s;
        if (reading.time_s <= counting->counted_s)
            continue;
        if (resmed_night_at(reading.time_s) != counting->date)
            close_night(counting);
        counting->date = resmed_night_at(reading.time_s);
        counting->counted_s = reading.time_s;
        oximetry_night_add(&counting->night, reading, NAN);
    }
}

static bool count_file(struct counting *counting, const struct resmed_files *files,
                       const struct resmed_file *file, struct error *error)
{
    struct stream *stream = folder_open(&files->folder, file->place, error);
    AUTO(recording_close)
    struct recording *recording = stream ? recording_from_stream(stream, NULL, error) : NULL;
    struct source *source = recording ? oximetry_select_channels(recording, error) : NULL;
    if (!source)
        return false;
    if (file->start_s != counting->file_start_s)
        counting->counted_s = -INFINITY;
    counting->file_start_s = file->start_s;
    struct block block;
    enum source_result result;
    while ((result = source_read(source, &block, error)) == SOURCE_BLOCK) {
        if (block.start_s > 2 * DAY_S)
            return FAIL(error, "%s: it is longer than any session", file->place->path);
        count_block(counting, source, &block);
    }
    if (recording_summary(recording).cut_short)
        return FAIL(error, "%s: it is shorter than its header says", file->place->path);
    return result == SOURCE_END;
}

void resmed_read_oximetry(struct resmed_files *files, struct resmed_calendar *calendar)
{
    struct counting counting = {calendar, .file_start_s = NAN};
    for (const struct resmed_file *file = files->all; file < files->all + files->count; file++) {
        struct error why;
        if (file->kind == RESMED_OXIMETRY && !count_file(&counting, files, file, &why))
            resmed_leave_out(files, &why);
    }
    close_night(&counting);
}
