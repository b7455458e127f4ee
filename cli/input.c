#include "cli/input.h"

bool input_open(struct input *input, const char *path, const struct input_options *options,
                struct error *error)
{
    struct recording_options given = {
        .channels = options->channels.values,
        .channel_count = options->channels.count,
        .units = options->units.values,
        .unit_count = options->units.count,
        .time_column = options->time_column,
        .time_unit = options->time_unit,
        .sample_rate_hz = options->sample_rate_hz,
        .date_order = options->date_order,
    };
    *input = (struct input){.recording = recording_open(path, &given, error)};
    return input->recording;
}

bool input_select(struct input *input, const struct channel_role *roles, struct error *error)
{
    input->source = recording_select(input->recording, roles, error);
    return input->source;
}

static void print_note(const struct input *input, const char *text)
{
    struct error note; /* for its care with a file's name */
    error_set(&note, "%s: %s", recording_info(input->recording)->name, text);
    fprintf(stderr, "Note: %s\n", note.text);
}

static enum source_result show_progress(struct input *input, enum source_result result)
{
    const struct recording_info *info = recording_info(input->recording);
    if (result == SOURCE_BLOCK) {
        progress_update(&input->progress, info->name, recording_progress(input->recording));
        return result;
    }
    progress_clear(&input->progress);
    if (info->assumed[0])
        print_note(input, info->assumed);
    if (recording_summary(input->recording).cut_short)
        print_note(input, "the file is shorter than its header says; what is there was read");
    return result;
}

enum source_result input_read(struct input *input, struct block *block, struct error *error)
{
    enum source_result result = source_read(input->source, block, error);
    return input->recording ? show_progress(input, result) : result;
}

bool input_scan(struct input *input, struct error *error)
{
    enum source_result result;
    while ((result = show_progress(input, recording_skim(input->recording, error))) == SOURCE_BLOCK)
        continue;
    return result == SOURCE_END;
}

void input_finish(struct input *input)
{
    progress_clear(&input->progress);
    if (!input->recording)
        source_close(input->source);
    recording_close(input->recording);
    *input = (struct input){0};
}
