/* Alerts on the equipment. */
#include "uplink/message/news.h"

json_t *fault_facts_json(enum notice_kind kind, const char *problem)
{
    return json_pack("{ss so ss}", "code", notice_types[kind].key, "problem", json_text(problem),
                     "remedy", notice_types[kind].remedy);
}

struct news news_of_fault(enum notice_kind kind, const char *problem, int64_t since_s)
{
    struct news news = {kind, STAGE_OPENED, .since_s = since_s,
                        .facts = fault_facts_json(kind, problem)};
    WRITE(news.name, "fault/%s/%lld", notice_types[kind].key, (long long)since_s);
    SAY(&news, "%s", problem);
    return news;
}

struct news news_of_cleared_fault(enum notice_kind kind, const char *problem)
{
    struct news news = {kind, STAGE_RESOLVED, .facts = fault_facts_json(kind, problem)};
    SAY(&news, "This fault has cleared: %s", problem);
    return news;
}
