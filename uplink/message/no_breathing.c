/* The notice that no breathing has been seen. */
#include "base/civil.h"
#include "uplink/message/news.h"

static double hours_until(const struct presence *presence, int64_t time_s)
{
    return fmax(0, (double)(time_s - presence->notice_since_s) / HOUR_S);
}

static json_t *facts_json(const struct presence *presence, double hours)
{
    return json_pack("{ss so so}", "machine", machine_activity_names[presence->machine], "hours",
                     json_measure(hours, 1), "usual_break_h",
                     json_measure(presence->usual_break_h, 1));
}

struct news news_of_no_breathing(const struct presence *presence)
{
    double hours = hours_until(presence, presence->running_s);
    struct news news = {NOTICE_NO_BREATHING, STAGE_OPENED, .since_s = presence->notice_since_s,
                        .facts = facts_json(presence, hours)};
    WRITE(news.name, "no_breathing/%lld", (long long)news.since_s);
    SAY(&news, "No breathing has been seen for %.1f h, since %s", to_tenths(hours),
        words_for_moment(news.since_s).text);
    if (!isnan(presence->usual_break_h))
        SAY(&news, "; this patient's breaks usually last up to %.1f h",
            to_tenths(presence->usual_break_h));
    SAY(&news, ". %s %s", words_for_machine(presence->machine), WORDS_NO_EMERGENCY);
    return news;
}

struct news news_of_breathing_again(const struct presence *presence)
{
    double hours = hours_until(presence, presence->run.start_s);
    struct news news = {NOTICE_NO_BREATHING, STAGE_RESOLVED, .facts = facts_json(presence, hours)};
    SAY(&news,
        "Breathing is seen again since %s, after %.1f h without; its rate is not judged yet.",
        words_for_moment(presence->run.start_s).text, to_tenths(hours));
    return news;
}

struct news news_of_closed_no_breathing(const struct notice *notice,
                                        const struct presence *presence)
{
    char what[128] = "";
    WRITE(what, "The notice that no breathing has been seen since %s",
          words_for_moment(notice->since_s).text);
    struct news news =
        news_of_closure(notice, CLOSURE_NEW_PATIENT, what, "that breathing was seen");
    news.id = uuid_named("%s/no_breathing.closed", notice->id);
    news.facts = facts_json(presence, hours_until(presence, presence->running_s));
    return news;
}
