/* What a person did: an ack or a rebaseline. */
#include "uplink/message/envelope.h"

json_t *message_action(const struct sender *sender, const struct action *action, int64_t serial)
{
    bool is_ack = action->kind == ACTION_ACK;
    struct heading heading = {
        .type = is_ack ? "action.ack" : "action.rebaseline",
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/action/%lld", sender->epoch, (long long)serial),
    };
    SAY(&heading, "%s",
        is_ack ? "The open alerts were acknowledged; this does not end them."
               : "A person asked for the usual breathing rate to be learnt again.");
    return envelope_wrap(sender, &heading,
                         json_pack("{s{ss so so so}}", "action", "kind", action_names[action->kind],
                                   "time", json_time(action->time_s), "by",
                                   json_text(*action->by ? action->by : NULL), "note",
                                   json_text(*action->note ? action->note : NULL)));
}
