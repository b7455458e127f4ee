/* What a person did: an ack, a rebaseline or a change of limits. */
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
    bool is_ack = action->kind == ACTION_ACK;
    struct heading heading =
        heading_of(sender, is_ack ? "action.ack" : "action.rebaseline", serial);
    SAY(&heading, "%s",
        is_ack ? "The open alerts were acknowledged; this does not end them."
               : "A person asked for the usual breathing rate to be learnt again.");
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
