/* What the gateway says about a receiver's commands. None of it is clinical data. */
#include "uplink/command.h"

#include "uplink/message/envelope.h"

static const char *const WHAT[] = {
    [COMMAND_ACKNOWLEDGE] = "the acknowledgement",
    [COMMAND_REBASELINE] = "the request for a new baseline",
    [COMMAND_SET_LIMITS] = "the change of limits",
    [COMMAND_SET_PRESCRIPTION] = "the change of prescription",
    [COMMAND_HAND_OVER] = "the patient's earlier record",
    [COMMAND_UNKNOWN] = "a command",
};

static const char *const BECAUSE[] = {
    [REFUSED_UNKNOWN_TYPE] = "this version of breathd does not know its type",
    [REFUSED_OTHER_PATIENT] = "it was meant for another patient than the gateway now monitors",
    [REFUSED_NOT_READY] = "the gateway's clock is not set, or its patient is being changed",
    [REFUSED_NOTHING_OPEN] = "no alert is open any more",
    [REFUSED_UNSEEN_ALERT] = "there is an alert that had not been seen yet; look again first",
};

json_t *message_command_result(const struct sender *sender, const struct remote_command *command,
                               enum command_result result)
{
    bool applied = result == COMMAND_APPLIED;
    struct heading heading = {
        .type = applied ? "command.applied" : "command.refused",
        .topic = TOPIC_TECHNICAL,
        .id = uuid_named("%s/command/%s", sender->id_seed, command->id),
    };
    if (applied)
        SAY(&heading, "The gateway has applied %s.", WHAT[command->type]);
    else
        SAY(&heading, "The gateway has refused %s: %s.", WHAT[command->type],
            result == REFUSED_INVALID ? command->flaw.text : BECAUSE[result]);
    return envelope_wrap(sender, &heading,
                         json_pack("{s{ss ss?} ss?}", "command", "id", command->id, "type",
                                   command_type_names[command->type], "reason",
                                   applied ? NULL : command_result_names[result]));
}

json_t *message_poll(const struct sender *sender, const char *key)
{
    struct heading heading = {
        .type = "poll",
        .topic = TOPIC_SUMMARY,
        .id = uuid_named("%s/poll/%s", sender->id_seed, key),
    };
    SAY(&heading, "The gateway asks for commands. This says nothing of how the patient is.");
    return envelope_wrap(sender, &heading, json_object());
}
