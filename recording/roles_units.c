/* The unit of the channel in each role. */
#include "base/text.h"
#include "base/units.h"
#include "recording/roles.h"

/* An option that names no role is for every channel whose role is of its quantity. */
static bool take_option(struct assignment *assignment, const char *option, struct error *error)
{
    const char *unit;
    int named = roles_named(assignment, option, &unit);
    bool used = false;
    if (!unit_find(unit))
        return FAIL(error,
                    "--unit '%s' names no known role and unit; write it like Pa or "
                    "flow=L/min",
                    option);
    for (size_t i = 0; i < assignment->selection.count; i++) {
        const struct channel_role *role = &assignment->roles[i];
        double factor;
        bool suits = !role->unit || role->any_unit || unit_factor(unit, role->unit, &factor);
        if (named >= 0 ? named == (int)i : suits) {
            text_copy(assignment->chosen[i].unit, sizeof assignment->chosen[i].unit, unit);
            used = true;
        }
    }
    return used || FAIL(error, "--unit %s suits none of the channels that are read", unit);
}

static bool find_scale(const struct channel_role *role, const struct recording_channel *channel,
                       double *scale, struct error *error)
{
    *scale = 1;
    if (!role->unit || !channel->unit[0] || unit_factor(channel->unit, role->unit, scale) ||
        role->any_unit)
        return true;
    char known[256];
    unit_list(known, sizeof known, unit_find(role->unit)->quantity);
    return FAIL(error, "'%s' is in '%s', but the %s must be in %s; if it is, give --unit %s=UNIT",
                channel->label, channel->unit, role->name, known, role->name);
}

bool roles_convert_units(struct assignment *assignment, struct error *error)
{
    struct selection *selection = &assignment->selection;
    for (size_t i = 0; i < selection->count; i++) {
        if (selection->channels[i] >= 0)
            assignment->chosen[i] = assignment->info->channels[selection->channels[i]];
        selection->words[i] = assignment->chosen[i].has_words ? assignment->roles[i].words : NULL;
    }
    for (size_t i = 0; i < assignment->options->unit_count; i++)
        if (!take_option(assignment, assignment->options->units[i], error))
            return false;
    for (size_t i = 0; i < selection->count; i++)
        if (selection->channels[i] >= 0 &&
            !find_scale(&assignment->roles[i], &assignment->chosen[i], &selection->scales[i],
                        error))
            return false;
    return true;
}
