/* Notices on the hours of use. */
#include "uplink/message/evidence.h"

/* Only a recovery is "resolved", so that a receiver that reads just the type is not misled. */
static const char *stage_of(const struct use_verdict *verdict)
{
    return verdict->outcome == OUTCOME_NEW_BASELINE ? "closed"
                                                    : episode_event_names[verdict->event];
}

static struct uuid notice_id(const struct sender *sender, const struct use_spell *spell)
{
    return uuid_named("%s/use/%ld", envelope_epoch(sender, sender->notice_epoch),
                      (long)spell->since_day);
}

static json_t *notice_json(const struct sender *sender, const struct use_spell *spell,
                           double recent_h)
{
    json_t *json = json_object();
    json_put(json, "id", json_text(notice_id(sender, spell).text));
    json_put(json, "since", json_date(spell->since_day));
    json_put(json, "kind", json_text(spell->is_stopped ? "stopped" : use_kind_names[spell->kind]));
    json_put(json, "recent_h", json_measure(recent_h, 1));
    json_put(json, "usual_h", json_measure(spell->usual_h, 1));
    json_put(json, "prescribed_h", json_prescription(sender));
    json_put(json, "level", json_integer(spell->level));
    return json;
}

static const char *use_news(const struct use_spell *spell, const struct use_verdict *verdict)
{
    if (verdict->outcome == OUTCOME_RECOVERED)
        return spell->kind == USE_ROSE ? "is back down to" : "is back up to";
    if (verdict->outcome == OUTCOME_NEW_BASELINE)
        return "has settled at a new level of";
    if (spell->is_stopped)
        return "has stopped:";
    if (spell->kind == USE_LOW)
        return "is low, at";
    return spell->kind == USE_ROSE ? "has risen to" : "has fallen to";
}

static void say_use(struct heading *heading, const struct sender *sender,
                    const struct use_spell *spell, const struct use_verdict *verdict)
{
    SAY(heading, "Use of the therapy %s %.1f h a day", use_news(spell, verdict),
        to_tenths(verdict->recent_h));
    if (spell->kind == USE_LOW && sender->prescribed_h > 0)
        SAY(heading, " against the prescribed %g h", sender->prescribed_h);
    else if (!isnan(spell->usual_h))
        SAY(heading, " against the earlier %.1f h", to_tenths(spell->usual_h));
    if (spell->is_stopped)
        SAY(heading, ", since %s.", words_for_day(verdict->first_day).text);
    else
        SAY(heading, ", %s %s.", verdict->event == EPISODE_OPENED ? "since" : "after a change on",
            words_for_day(spell->since_day).text);
}

json_t *message_use(const struct sender *sender, const struct use_spell *spell,
                    const struct use_verdict *verdict, int32_t day, const struct evidence *evidence)
{
    struct words type;
    snprintf(type.text, sizeof type.text, "use_notice.%s", stage_of(verdict));
    struct heading heading = {
        .type = type.text,
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/use_verdict/%ld", sender->epoch, (long)day),
    };
    say_use(&heading, sender, spell, verdict);
    if (evidence->counts_outages_as_off)
        SAY(&heading, " The gateway has power only with the machine, so its hours without power "
                      "count as unused.");

    json_t *data = json_object();
    json_put(data, "notice", notice_json(sender, spell, verdict->recent_h));
    json_put(data, "outcome",
             json_text(verdict->outcome == OUTCOME_NONE ? NULL
                                                        : episode_outcome_names[verdict->outcome]));
    json_put(data, "evidence",
             evidence_json(sender, evidence, (struct slot_id){day, SLOT_EVENING}));
    return envelope_wrap(sender, &heading, data);
}

json_t *message_use_closed(const struct sender *sender, const struct use_spell *spell,
                           enum closure closure)
{
    bool is_rebaseline = closure == CLOSURE_REBASELINE;
    struct heading heading = {
        .type = "use_notice.closed",
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/closed", notice_id(sender, spell).text),
    };
    SAY(&heading, "The notice on the hours of use since %s is closed because %s; %s",
        words_for_day(spell->since_day).text,
        is_rebaseline ? "a new baseline was asked for"
                      : "the gateway no longer monitors this patient",
        "this does not mean that use is back to usual.");
    return envelope_wrap(sender, &heading,
                         json_pack("{so ss sn}", "notice", notice_json(sender, spell, NAN),
                                   "outcome", is_rebaseline ? "rebaseline" : "new_patient",
                                   "evidence"));
}
