#include "recording/recording.h"

#include "base/units.h"
#include "recording/reader.h"

struct recording *recording_from_stream(struct stream *stream,
                                        const struct recording_options *options,
                                        struct error *error)
{
    struct recording_options given = options ? *options : (struct recording_options){0};
    struct recording *recording =
        edf_is_at(stream) ? edf_reader_open(stream, error) : csv_reader_open(stream, &given, error);
    if (recording)
        recording->options = given;
    return recording;
}

struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error)
{
    struct stream *stream = stream_open(path, error);
    return stream ? recording_from_stream(stream, options, error) : NULL;
}

void recording_close(struct recording *recording)
{
    source_close((struct source *)recording);
}

const struct recording_info *recording_info(const struct recording *recording)
{
    return &recording->info;
}

bool recording_has(const struct recording *recording, const struct channel_role *roles)
{
    struct error ignored;
    struct assignment assignment = {&recording->info, &recording->options, roles};
    if (!roles_match(&assignment, &ignored))
        return false;
    size_t required = 0;
    for (; roles->name; roles++)
        required += !roles->optional;
    bool in_order = !recording->labelled && assignment.info->channel_count == required;
    return in_order || roles_check_filled(&assignment, &ignored);
}

static bool assign_channels(struct recording *recording, struct error *error)
{
    struct assignment *assignment = &recording->assignment;
    if ((recording->check && !recording->check(recording, error)) ||
        !roles_match(assignment, error))
        return false;
    roles_fill_by_position(assignment, recording->labelled);
    return roles_check_filled(assignment, error) && roles_convert_units(assignment, error) &&
           recording->select(recording, error);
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
    struct recording_info *info = &recording->info;
    struct assignment *assignment = &recording->assignment;
    *assignment = (struct assignment){info, &recording->options, roles};
    if (!assign_channels(recording, error)) {
        error_prefix(error, "%s", info->name);
        return NULL;
    }
    note_assumptions(assignment, info);
    recording->source.channels = assignment->selection.count;
    recording->source.fd = -1;
    recording->source.origin_s = info->start_s;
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
    recording->on_annotation = handler;
    recording->context = context;
}

enum source_result recording_skim(struct recording *recording, struct error *error)
{
    return recording->skim(recording, error);
}

struct recording_summary recording_summary(const struct recording *recording)
{
    return recording->summary;
}

double recording_progress(const struct recording *recording)
{
    return stream_progress(recording->stream);
}
