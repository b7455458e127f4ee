#include "uplink/command.h"

#include <string.h>

#include "base/text.h"
#include "uplink/message/prescription.h"

const char *const command_type_names[] = {"acknowledge",      "rebaseline", "set_limits",
                                          "set_prescription", "hand_over",  NULL};
const char *const command_result_names[] = {
    "applied",   "unknown_type", "invalid",      "other_patient",
    "not_ready", "nothing_open", "unseen_alert", NULL,
};

static const char ID_CHARACTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

static bool read_id(struct remote_command *command, const json_t *json)
{
    const char *id = json_get_text(json, "id");
    return *id && !id[strspn(id, ID_CHARACTERS)] && text_copy(command->id, sizeof command->id, id);
}

static bool read_uuid(struct uuid *uuid, const json_t *json)
{
    return json_string_length(json) == sizeof uuid->text - 1 &&
           text_copy(uuid->text, sizeof uuid->text, json_string_value(json));
}

static bool read_optional_text(char *to, size_t size, const json_t *json, const char *key,
                               struct error *flaw)
{
    const json_t *value = json_object_get(json, key);
    return !value || json_is_null(value) ||
           (json_is_string(value) && text_copy(to, size, json_string_value(value))) ||
           FAIL(flaw, "'%s' must be text of at most %zu bytes", key, size - 1);
}

static bool read_seen(struct remote_command *command, const json_t *seen, struct error *flaw)
{
    if (!json_is_array(seen) || json_array_size(seen) > COMMAND_MAX_SEEN)
        return FAIL(flaw, "'seen' must be a list of at most %d message ids", COMMAND_MAX_SEEN);
    for (size_t i = 0; i < json_array_size(seen); i++)
        if (!read_uuid(&command->seen[i], json_array_get(seen, i)))
            return FAIL(flaw, "item %zu of 'seen' is not a message id", i + 1);
    command->seen_count = json_array_size(seen);
    return true;
}

/* The flaw goes into a technical message, so it does not repeat the patient's numbers. */
static bool read_limits(struct prescription_change *change, const json_t *json, struct error *flaw)
{
    struct rate_limits limits = {json_get_number(json, "low_bpm"),
                                 json_get_number(json, "high_bpm")};
    *change = prescription_change_of_limits(limits);
    return rate_limits_check(&limits, flaw) ||
           FAIL(flaw, "'limits' needs a low_bpm from 0 to %d, and a higher high_bpm from %d to %d",
                MAX_LOW_LIMIT_BPM, MIN_HIGH_LIMIT_BPM, MAX_HIGH_LIMIT_BPM);
}

static bool read_fields(struct remote_command *command, const json_t *json, struct error *flaw)
{
    struct action *action = &command->action;
    if (!read_uuid(&command->monitoring_id, json_object_get(json, "monitoring_id")))
        return FAIL(flaw, "'monitoring_id' must be that of the patient's messages");
    if (!read_optional_text(action->by, sizeof action->by, json, "by", flaw) ||
        !read_optional_text(action->note, sizeof action->note, json, "note", flaw))
        return false;
    if (command->type == COMMAND_SET_LIMITS)
        return read_limits(&command->change, json_object_get(json, "limits"), flaw);
    if (command->type == COMMAND_SET_PRESCRIPTION)
        return prescription_change_from_json(&command->change,
                                             json_object_get(json, "prescription"), flaw);
    if (command->type == COMMAND_HAND_OVER)
        return handover_from_json(&command->handover, json_object_get(json, "past"), flaw);
    return read_seen(command, json_object_get(json, "seen"), flaw);
}

/* False if it has no id to be answered by. */
static bool read_command(struct remote_command *command, const json_t *json)
{
    int type = text_choice(json_get_text(json, "type"), command_type_names);
    *command = (struct remote_command){.type = type < 0 ? COMMAND_UNKNOWN : type};
    if (!read_id(command, json))
        return false;
    struct error flaw;
    if (command->type != COMMAND_UNKNOWN && !read_fields(command, json, &flaw))
        command->flaw = flaw;
    return true;
}

void commands_free(struct remote_commands *commands)
{
    for (size_t i = 0; commands && i < commands->count; i++)
        handover_finish(&commands->all[i].handover);
    free(commands);
}

bool commands_parse(struct remote_commands *commands, const char *body, size_t size,
                    struct error *error)
{
    if (size > COMMANDS_MAX_BYTES)
        return FAIL(error, "the answer is longer than %d KiB", COMMANDS_MAX_BYTES / 1024);
    json_error_t syntax;
    json_auto_t *answer = json_loadb(body, size, JSON_REJECT_DUPLICATES, &syntax);
    if (!answer)
        return FAIL(error, "the answer is not JSON at byte %d", syntax.position);
    const json_t *list = json_object_get(answer, "commands");
    if (!json_is_object(answer) || (list && !json_is_array(list)))
        return FAIL(error, "the answer is not an object with a list of commands");

    bool all_have_ids = true;
    for (size_t i = 0; i < json_array_size(list) && commands->count < COMMANDS_PER_ANSWER; i++) {
        if (read_command(&commands->all[commands->count], json_array_get(list, i)))
            commands->count++;
        else
            all_have_ids =
                FAIL(error, "command %zu has no id of 1 to 64 letters, digits, _ and -", i + 1);
    }
    return all_have_ids;
}

json_t *command_types_json(void)
{
    json_t *types = json_array();
    for (const char *const *name = command_type_names; *name; name++)
        json_array_append_new(types, json_string(*name));
    return types;
}

bool command_has_seen(const struct remote_command *command, const char *message_id)
{
    for (size_t i = 0; i < command->seen_count; i++)
        if (strcasecmp(command->seen[i].text, message_id) == 0)
            return true;
    return false;
}
