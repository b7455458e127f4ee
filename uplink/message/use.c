/* Notices on the hours of use. */
#include "uplink/message/evidence.h"
#include "uplink/message/news.h"

static json_t *facts_json(const struct sender *sender, const struct use_spell *spell,
                          double recent_h)
{
    json_t *json = json_object();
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

static void say_use(struct news *news, const struct sender *sender, const struct use_spell *spell,
                    const struct use_verdict *verdict)
{
    SAY(news, "Use of the therapy %s %.1f h a day", use_news(spell, verdict),
        to_tenths(verdict->recent_h));
    if (spell->kind == USE_LOW && sender->prescribed_h > 0)
        SAY(news, " against the %s %g h", sender->hours_are_default ? "default" : "prescribed",
            sender->prescribed_h);
    else if (!isnan(spell->usual_h))
        SAY(news, " against the earlier %.1f h", to_tenths(spell->usual_h));
    if (spell->is_stopped)
        SAY(news, ", since %s.", words_for_day(verdict->first_day).text);
    else
        SAY(news, ", %s %s.", verdict->event == EPISODE_OPENED ? "since" : "after a change on",
            words_for_day(spell->since_day).text);
}

struct news news_of_use(const struct sender *sender, const struct use_spell *spell,
                        const struct use_verdict *verdict, int32_t day,
                        const struct evidence *evidence)
{
    struct news news = {
        NOTICE_USE,
        stage_of(verdict->event, verdict->outcome),
        .since_day = spell->since_day,
        .outcome = verdict->outcome ? episode_outcome_names[verdict->outcome] : NULL,
        .facts = facts_json(sender, spell, verdict->recent_h),
        .data = json_pack("{so}", "evidence",
                          evidence_json(sender, evidence, (struct slot_id){day, SLOT_EVENING})),
        .id = uuid_named("%s/use_verdict/%ld", sender->id_seed, (long)day),
    };
    WRITE(news.name, "use/%ld", (long)spell->since_day);
    say_use(&news, sender, spell, verdict);
    if (evidence->counts_outages_as_off)
        SAY(&news, " The gateway has power only with the machine, so its hours without power "
                   "count as unused.");
    return news;
}

struct news news_of_closed_use(const struct sender *sender, const struct notice *notice,
                               const struct use_spell *spell, enum closure closure)
{
    char what[128] = "";
    WRITE(what, "The notice on the hours of use since %s", words_for_day(notice->since_day).text);
    struct news news = news_of_closure(notice, closure, what, "that use is back to usual");
    news.facts = facts_json(sender, spell, NAN);
    news.data = json_pack("{sn}", "evidence");
    return news;
}
