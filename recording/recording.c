#include "recording/recording.h"

#include "base/memory.h"
#include "base/units.h"
#include "recording/roles.h"

struct recording {
    struct source source;
    struct recording_options options;
    struct reader *reader;
    struct assignment assignment;
};

struct recording *recording_from_stream(struct stream *stream,
                                        const struct recording_options *options,
                                        struct error *error)
{
    AUTO(free) struct recording *recording = memory_new(1, sizeof *recording);
    if (options)
        recording->options = *options;
    recording->reader = edf_is_at(stream) ? edf_reader_open(stream, error)
                                          : csv_reader_open(stream, &recording->options, error);
    return recording->reader ? TAKE(recording) : NULL;
}

struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error)
{
    struct stream *stream = stream_open(path, error);
    return stream ? recording_from_stream(stream, options, error) : NULL;
}

void recording_close(struct recording *recording)
{
    if (recording)
        recording->reader->close(recording->reader);
    free(recording);
}

const struct recording_info *recording_info(const struct recording *recording)
{
    return &recording->reader->info;
}

static struct assignment assignment_for(const struct recording *recording,
                                        const struct channel_role *roles)
{
    return (struct assignment){
        .info = recording_info(recording), .options = &recording->options, .roles = roles};
}

bool recording_has(const struct recording *recording, const struct channel_role *roles)
{
    struct error ignored;
    struct assignment assignment = assignment_for(recording, roles);
    if (!roles_match(&assignment, &ignored))
        return false;
    size_t required = 0;
    for (; roles->name; roles++)
        required += !roles->optional;
    bool in_order = !recording->reader->labelled && assignment.info->channel_count == required;
    return in_order || roles_check_filled(&assignment, &ignored);
}

static enum source_result read_source(struct source *source, struct block *block,
                                      struct error *error)
{
    struct reader *reader = ((struct recording *)source)->reader;
    return reader->read(reader, block, error);
}

static void close_source(struct source *source)
{
    recording_close((struct recording *)source);
}

static bool assign_channels(struct assignment *assignment, struct reader *reader,
                            struct error *error)
{
    if ((reader->check && !reader->check(reader, error)) || !roles_match(assignment, error))
        return false;
    roles_fill_by_position(assignment, reader->labelled);
    return roles_check_filled(assignment, error) && roles_convert_units(assignment, error) &&
           reader->select(reader, &assignment->selection, error);
}

/* Where no label settled a choice, or a unit could not be converted, the user should hear of it. */
static void note_assumptions(const struct assignment *assignment, struct recording_info *info)
{
    for (size_t i = 0; i < assignment->selection.count; i++) {
        const struct recording_channel *channel = &assignment->chosen[i];
        const struct channel_role *role = &assignment->roles[i];
        double factor;
        if (assignment->by_unit[i] && info->channel_count > 1)
            READER_NOTE(info, "'%s' is taken as the %s (see --channel)", channel->label,
                        role->name);
        if (role->unit && channel->unit[0] && !unit_factor(channel->unit, role->unit, &factor))
            READER_NOTE(info,
                        "'%s' is in '%s', which is no unit of %s, and its values are taken as %s; "
                        "check that it is the right channel",
                        channel->label, channel->unit, role->name, role->unit);
    }
}

struct source *recording_select(struct recording *recording, const struct channel_role *roles,
                                struct error *error)
{
    struct recording_info *info = &recording->reader->info;
    struct assignment *assignment = &recording->assignment;
    *assignment = assignment_for(recording, roles);
    if (!assign_channels(assignment, recording->reader, error)) {
        error_prefix(error, "%s", info->name);
        return NULL;
    }
    note_assumptions(assignment, info);
    recording->source = (struct source){.read = read_source,
                                        .close = close_source,
                                        .channels = assignment->selection.count,
                                        .fd = -1,
                                        .origin_s = info->start_s};
    for (size_t i = 0; i < assignment->selection.count; i++)
        recording->source.rate_hz = fmax(recording->source.rate_hz, assignment->chosen[i].rate_hz);
    return &recording->source;
}

const struct recording_channel *recording_selected(const struct recording *recording, size_t role)
{
    const struct assignment *assignment = &recording->assignment;
    return assignment->selection.channels[role] < 0 ? NULL : &assignment->chosen[role];
}

void recording_on_annotation(struct recording *recording, annotation_handler *handler,
                             void *context)
{
    recording->reader->on_annotation = handler;
    recording->reader->context = context;
}

enum source_result recording_skim(struct recording *recording, struct error *error)
{
    return recording->reader->skim(recording->reader, error);
}

struct recording_summary recording_summary(const struct recording *recording)
{
    return recording->reader->summary;
}

double recording_progress(const struct recording *recording)
{
    return stream_progress(recording->reader->stream);
}
