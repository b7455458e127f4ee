#include "recording/roles.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "recording/label.h"
#include "recording/scores.h"

enum {
    RANKS = 1000, /* more than any role has labels */
    LIST_SIZE = 640,
};

/* "2 'Flow', 3 'Leak'": those with the best score, or all without `scores`. */
static void list_channels(const struct recording_info *info, const struct scores *scores,
                          char list[LIST_SIZE])
{
    list[0] = '\0';
    for (size_t i = 0; i < info->channel_count; i++) {
        if (scores && scores->of[i] != scores->best)
            continue;
        if (strlen(list) > LIST_SIZE - 2 * LABEL_SIZE) {
            text_append(list, LIST_SIZE, " and more (see breathctl inspect)");
            return;
        }
        text_append(list, LIST_SIZE, "%s%d '%s'", list[0] ? ", " : "", info->channels[i].number,
                    info->channels[i].label);
    }
    if (!list[0])
        text_append(list, LIST_SIZE, "none");
}

static bool is_taken(const struct assignment *assignment, size_t channel)
{
    for (size_t role = 0; role < assignment->selection.count; role++)
        if (assignment->selection.channels[role] == (int)channel)
            return true;
    return false;
}

static bool is_unfilled(const struct assignment *assignment, size_t role)
{
    return assignment->selection.channels[role] < 0;
}

static bool converts(const char *from, const char *to)
{
    double factor;
    return to && unit_factor(from, to, &factor);
}

static int label_score(const struct channel_role *role, const struct recording_channel *channel)
{
    /* "Pressure rise time (s)" is no pressure. */
    bool other_quantity = role->unit && !role->any_unit && unit_find(channel->unit) &&
                          !converts(channel->unit, role->unit);
    /* A column that begins empty is auxiliary, as when a sensor was lost at the start. */
    bool may_be_auxiliary = channel->has_words ? role->words != NULL : role->supplementary;
    if (role->optional && channel->auxiliary && !may_be_auxiliary)
        return 0;
    int best = 0;
    for (int rank = 0;; rank++) {
        const char *label = role->labels ? role->labels[rank] : NULL;
        enum label_fit fit = label_fit(channel->label, label ? label : role->name);
        bool counts = fit == LABEL_IS_NAME ||
                      (fit == LABEL_HAS_WORDS && !other_quantity && !role->supplementary);
        if (counts && (int)fit * RANKS - rank > best)
            best = (int)fit * RANKS - rank;
        /* Of "Flow rate (L/min)" and "Flow limit", the unit tells which is the flow. */
        if (!label)
            return 2 * best + (best > 0 && converts(channel->unit, role->unit));
    }
}

int roles_named(const struct assignment *assignment, const char *option, const char **value)
{
    char name[LABEL_SIZE];
    size_t length = strcspn(option, "=");
    *value = option;
    if (!option[length] || length >= sizeof name)
        return -1;
    text_copy(name, length + 1, option);
    for (size_t role = 0; role < assignment->selection.count; role++) {
        if (label_equals(name, assignment->roles[role].name)) {
            *value = option + length + 1;
            return (int)role;
        }
    }
    return -1;
}

static bool find_channel(const struct recording_info *info, const char *wanted, int *channel,
                         struct error *error)
{
    struct scores scores = {0};
    double number = 0;
    bool numeric = text_to_number(wanted, &number);
    for (size_t i = 0; i < info->channel_count; i++) {
        const struct recording_channel *about = &info->channels[i];
        int fit = numeric ? about->number == number : (int)label_fit(about->label, wanted);
        scores_set(&scores, i,
                   fit + 2 * label_equals(about->label, wanted) +
                       (strcmp(about->label, wanted) == 0));
    }
    *channel = scores.first_best;
    if (scores.best_count == 1)
        return true;
    char list[LIST_SIZE];
    list_channels(info, scores.best ? &scores : NULL, list);
    if (scores.best)
        return FAIL(error, "--channel '%s' could be any of %s; give its number", wanted, list);
    return FAIL(error, "there is no channel '%s'; the channels are %s", wanted, list);
}

/* The unfilled role that the channel's label suits best, or else the first unfilled one. */
static int role_for(const struct assignment *assignment, int channel)
{
    int best_role = -1, best = -1;
    for (size_t role = 0; role < assignment->selection.count; role++) {
        int value = label_score(&assignment->roles[role], &assignment->info->channels[channel]);
        if (is_unfilled(assignment, role) && value > best) {
            best = value;
            best_role = (int)role;
        }
    }
    return best_role;
}

static bool refuse_role(const struct assignment *assignment, const char *option,
                        struct error *error)
{
    const char *names[BLOCK_MAX_CHANNELS + 1] = {NULL};
    char list[LIST_SIZE];
    for (size_t role = 0; role < assignment->selection.count; role++)
        names[role] = assignment->roles[role].name;
    text_list_choices(list, sizeof list, names);
    return FAIL(error, "--channel '%s' has no role to fill; give one channel each for %s", option,
                list);
}

/* Takes the options that name a role, or those that do not. */
static bool take_options(struct assignment *assignment, bool named, struct error *error)
{
    for (size_t i = 0; i < assignment->options->channel_count; i++) {
        const char *option = assignment->options->channels[i];
        const char *label;
        int channel;
        int role = roles_named(assignment, option, &label);
        if ((role >= 0) != named)
            continue;
        if (!find_channel(assignment->info, label, &channel, error))
            return strchr(label, '=') ? refuse_role(assignment, option, error) : false;
        role = named ? role : role_for(assignment, channel);
        if (role < 0 || !is_unfilled(assignment, role))
            return refuse_role(assignment, option, error);
        if (is_taken(assignment, channel))
            return FAIL(error, "--channel gives '%s' twice", label);
        assignment->selection.channels[role] = channel;
    }
    return true;
}

static void score_labels(const struct assignment *assignment, size_t role, struct scores *scores)
{
    *scores = (struct scores){0};
    for (size_t i = 0; i < assignment->info->channel_count && is_unfilled(assignment, role); i++) {
        const struct recording_channel *channel = &assignment->info->channels[i];
        bool is_other_figure =
            assignment->roles[role].is_reading &&
            (label_is_other_figure(channel->label) || label_says_least(channel->label));
        if (!is_taken(assignment, i) && !is_other_figure)
            scores_set(scores, i, label_score(&assignment->roles[role], channel));
    }
}

/* The surest match goes first, so that "mask pressure" is gone before "pressure" looks. */
static bool take_labels(struct assignment *assignment, struct error *error)
{
    for (;;) {
        struct scores best = {0}, scores;
        size_t best_role = 0;
        for (size_t role = 0; role < assignment->selection.count; role++) {
            score_labels(assignment, role, &scores);
            bool is_only_untied = scores.best_count == 1 && best.best_count > 1;
            bool is_only_tied = scores.best_count > 1 && best.best_count == 1;
            if (is_only_untied || (scores.best > best.best && !is_only_tied)) {
                best = scores;
                best_role = role;
            }
        }
        if (best.best_count == 0)
            return true;
        if (best.best_count > 1) {
            char list[LIST_SIZE];
            const char *name = assignment->roles[best_role].name;
            list_channels(assignment->info, &best, list);
            return FAIL(error, "the %s could be any of %s; choose with --channel %s=LABEL", name,
                        list, name);
        }
        assignment->selection.channels[best_role] = best.first_best;
    }
}

/* Where one channel is left that measures what a role needs. */
static void take_units(struct assignment *assignment)
{
    for (size_t role = 0; role < assignment->selection.count; role++) {
        const struct channel_role *wanted = &assignment->roles[role];
        struct scores scores = {0};
        for (size_t i = 0; i < assignment->info->channel_count; i++)
            scores_set(&scores, i,
                       !is_taken(assignment, i) &&
                           converts(assignment->info->channels[i].unit, wanted->unit));
        if (is_unfilled(assignment, role) && !wanted->optional && scores.best_count == 1) {
            assignment->selection.channels[role] = scores.first_best;
            assignment->by_unit[role] = true;
        }
    }
}

bool roles_match(struct assignment *assignment, struct error *error)
{
    struct selection *selection = &assignment->selection;
    for (selection->count = 0; assignment->roles[selection->count].name; selection->count++) {
        assert(selection->count < BLOCK_MAX_CHANNELS);
        selection->channels[selection->count] = -1;
        selection->are_readings = assignment->roles[selection->count].is_reading;
        selection->essential += !assignment->roles[selection->count].supplementary;
    }
    if (!take_options(assignment, true, error) || !take_options(assignment, false, error) ||
        !take_labels(assignment, error))
        return false;
    take_units(assignment);
    while (selection->count > selection->essential && is_unfilled(assignment, selection->count - 1))
        selection->count--;
    return true;
}

void roles_fill_by_position(struct assignment *assignment, bool labelled)
{
    const struct recording_info *info = assignment->info;
    struct selection *selection = &assignment->selection;
    size_t required = 0, channels = 0;
    for (size_t role = 0; role < selection->count; role++)
        required += !assignment->roles[role].optional;
    for (size_t i = 0; i < info->channel_count; i++)
        channels += !info->channels[i].auxiliary;
    for (size_t role = selection->essential; role < selection->count; role++)
        channels -= !assignment->info->channels[selection->channels[role]].auxiliary;
    bool lone = info->channel_count == 1;
    if (labelled ? required != 1 || (channels != 1 && !lone) : channels > selection->essential)
        return;
    for (size_t role = 0, i = 0; role < selection->count; role++) {
        while (i < info->channel_count &&
               (is_taken(assignment, i) || (info->channels[i].auxiliary && !lone)))
            i++;
        if (i < info->channel_count && is_unfilled(assignment, role) &&
            (!assignment->roles[role].optional || channels > required))
            selection->channels[role] = (int)i;
    }
}

/* Whether a channel is left that no unit rules out for the role. */
static bool has_candidate(const struct assignment *assignment, size_t role)
{
    const struct channel_role *wanted = &assignment->roles[role];
    for (size_t i = 0; i < assignment->info->channel_count; i++) {
        const struct recording_channel *channel = &assignment->info->channels[i];
        bool ruled_out = wanted->unit && !wanted->any_unit && label_is_unit(channel->unit) &&
                         !converts(channel->unit, wanted->unit);
        if (!is_taken(assignment, i) && !channel->auxiliary && !ruled_out)
            return true;
    }
    return false;
}

bool roles_check_filled(const struct assignment *assignment, struct error *error)
{
    for (size_t role = 0; role < assignment->selection.count; role++) {
        const char *name = assignment->roles[role].name;
        if (!is_unfilled(assignment, role) || assignment->roles[role].optional)
            continue;
        if (assignment->info->channel_count == 0)
            return FAIL(error, "there is no channel of numbers to take the %s from", name);
        char list[LIST_SIZE];
        list_channels(assignment->info, NULL, list);
        if (!has_candidate(assignment, role))
            return FAIL(error,
                        "the %s is needed, and the file has no channel for it; it has only %s",
                        name, list);
        return FAIL(
            error,
            "no channel is labelled as the %s; if it is one of %s, choose it with --channel "
            "%s=LABEL",
            name, list, name);
    }
    return true;
}
