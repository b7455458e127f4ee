/* What was done to the patient's record, by a person or by a receiver. */
#include "uplink/message/envelope.h"

static struct heading heading_of(const struct sender *sender, const char *type, int64_t serial)
{
    return (struct heading){
        .type = type,
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/action/%lld", sender->id_seed, (long long)serial),
    };
}

static json_t *data_of(const struct action *action)
{
    return json_pack("{s{ss so so so}}", "action", "kind", action_names[action->kind], "time",
                     json_time(action->time_s), "by", json_text(*action->by ? action->by : NULL),
                     "note", json_text(*action->note ? action->note : NULL));
}

json_t *message_action(const struct sender *sender, const struct action *action, int64_t serial)
{
    static const char *const sentences[] = {
        [ACTION_ACK] = "The open alerts were acknowledged; this does not end them.",
        [ACTION_REBASELINE] = "A person asked for the usual breathing rate to be learnt again.",
        [ACTION_PRESCRIPTION] = "A person changed the prescription.",
        [ACTION_HANDOVER] = "The gateway was given the patient's earlier record, and judges by it.",
    };
    char type[32] = "";
    WRITE(type, "action.%s", action_names[action->kind]);
    struct heading heading = heading_of(sender, type, serial);
    SAY(&heading, "%s", sentences[action->kind]);
    return envelope_wrap(sender, &heading, data_of(action));
}

json_t *message_limits(const struct sender *sender, const struct action *action,
                       struct rate_limits limits, int64_t serial)
{
    struct heading heading = heading_of(sender, "action.limits", serial);
    SAY(&heading, "A person set the limits: a breathing rate of %g/min or more is too high, and ",
        limits.high_bpm);
    if (limits.low_bpm > 0)
        SAY(&heading, "one under %g/min is too low.", limits.low_bpm);
    else
        SAY(&heading, "none is too low.");
    json_t *data = data_of(action);
    json_put(data, "low_limit_bpm", json_measure(limits.low_bpm, 1));
    json_put(data, "high_limit_bpm", json_measure(limits.high_bpm, 1));
    return envelope_wrap(sender, &heading, data);
}
