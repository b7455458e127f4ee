#include "uplink/message/no_breathing.h"

#include "base/civil.h"
#include "uplink/message/envelope.h"

static double hours_until(const struct presence *presence, int64_t time_s)
{
    return fmax(0, (double)(time_s - presence->notice_since_s) / HOUR_S);
}

static json_t *wrap(const struct sender *sender, struct heading *heading,
                    const struct presence *presence, double hours, const char *outcome)
{
    struct uuid id = uuid_named("%s/no_breathing/%lld", presence->notice_epoch,
                                (long long)presence->notice_since_s);
    heading->topic = TOPIC_CLINICAL;
    heading->id = uuid_named("%s/%s", id.text, heading->type);

    json_t *notice = json_object();
    json_put(notice, "id", json_text(id.text));
    json_put(notice, "since", json_time(presence->notice_since_s));
    json_put(notice, "machine", json_text(machine_activity_names[presence->machine]));
    json_put(notice, "hours", json_measure(hours, 1));
    json_put(notice, "usual_break_h", json_measure(presence->usual_break_h, 1));
    return envelope_wrap(sender, heading,
                         json_pack("{so so}", "notice", notice, "outcome", json_text(outcome)));
}

json_t *message_no_breathing_opened(const struct sender *sender, const struct presence *presence)
{
    struct heading heading = {.type = "no_breathing.opened"};
    double hours = hours_until(presence, presence->running_s);
    SAY(&heading, "No breathing has been seen for %.1f h, since %s", to_tenths(hours),
        words_for_moment(presence->notice_since_s).text);
    if (!isnan(presence->usual_break_h))
        SAY(&heading, "; this patient's breaks usually last up to %.1f h",
            to_tenths(presence->usual_break_h));
    SAY(&heading, ". %s %s", words_for_machine(presence->machine), WORDS_NO_EMERGENCY);
    return wrap(sender, &heading, presence, hours, NULL);
}

json_t *message_no_breathing_resolved(const struct sender *sender, const struct presence *presence)
{
    struct heading heading = {.type = "no_breathing.resolved"};
    double hours = hours_until(presence, presence->run.start_s);
    SAY(&heading,
        "Breathing is seen again since %s, after %.1f h without; its rate is not judged yet.",
        words_for_moment(presence->run.start_s).text, to_tenths(hours));
    return wrap(sender, &heading, presence, hours, "recovered");
}

json_t *message_no_breathing_closed(const struct sender *sender, const struct presence *presence)
{
    struct heading heading = {.type = "no_breathing.closed"};
    SAY(&heading,
        "The notice that no breathing has been seen since %s is closed because the gateway no "
        "longer monitors this patient; this does not mean that breathing was seen.",
        words_for_moment(presence->notice_since_s).text);
    return wrap(sender, &heading, presence, hours_until(presence, presence->running_s),
                "new_patient");
}
