/* Alerts on the equipment. */
#include "uplink/message/technical.h"

static struct uuid fault_id(const struct sender *sender, const struct technical_alert *alert)
{
    return uuid_named("%s/fault/%s/%lld", envelope_epoch(sender, alert->epoch), alert->code,
                      (long long)alert->since_s);
}

json_t *technical_fault_json(const struct sender *sender, const struct technical_alert *alert)
{
    json_t *json = json_object();
    json_put(json, "id", json_text(fault_id(sender, alert).text));
    json_put(json, "code", json_text(alert->code));
    json_put(json, "since", json_time(alert->since_s));
    json_put(json, "problem", json_text(alert->sentence));
    json_put(json, "remedy", json_text(alert->remedy));
    return json;
}

static json_t *technical_message(const struct sender *sender, const struct technical_alert *alert,
                                 const char *type, const char *lead)
{
    struct heading heading = {
        .type = type,
        .topic = TOPIC_TECHNICAL,
        .id = uuid_named("%s/%s", fault_id(sender, alert).text, type),
    };
    SAY(&heading, "%s%s", lead, alert->sentence);
    return envelope_wrap(sender, &heading,
                         json_pack("{so}", "fault", technical_fault_json(sender, alert)));
}

json_t *message_technical_raised(const struct sender *sender, const struct technical_alert *alert)
{
    return technical_message(sender, alert, "technical_alert.raised", "");
}

json_t *message_technical_cleared(const struct sender *sender, const struct technical_alert *alert)
{
    return technical_message(sender, alert, "technical_alert.cleared", "This fault has cleared: ");
}
