#include "uplink/message/notice.h"

#include <ctype.h>
#include <string.h>

#include "base/civil.h"

static const char *const STAGES[] = {"opened", "escalated", "resolved", "closed"};
static const char *const FAULT_STAGES[] = {"raised", "raised", "cleared", "cleared"};

static const struct {
    const char *outcome, *because;
} CLOSURES[] = {
    [CLOSURE_REBASELINE] = {"rebaseline", "a new baseline was asked for"},
    [CLOSURE_NEW_PATIENT] = {"new_patient", "the gateway no longer monitors this patient"},
    [CLOSURE_WITHDRAWN] = {"withdrawn", "it rested on another patient's record"},
    [CLOSURE_RECORD_LOST] = {"record_lost", "the gateway's database was damaged"},
};

void news_finish(struct news *news)
{
    json_decref(TAKE(news->facts));
    json_decref(TAKE(news->data));
}

struct news news_of_closure(const struct notice *notice, enum closure closure, const char *what,
                            const char *unproven)
{
    struct news news = {notice->kind, STAGE_CLOSED, .outcome = CLOSURES[closure].outcome,
                        .id = uuid_named("%s/closed", notice->id)};
    SAY(&news, "%s is closed because %s; this does not mean %s.", what, CLOSURES[closure].because,
        unproven);
    return news;
}

struct notice notice_after(const struct sender *sender, const struct notice *before,
                           const struct news *news)
{
    struct notice notice = *before;
    if (!before->open || news->stage == STAGE_OPENED) {
        notice = (struct notice){news->kind, .since_s = sender->now_s};
        struct uuid id = *news->name
                             ? uuid_named("%s/%s", sender->id_seed, news->name)
                             : uuid_named("%s/%s/%lld", sender->id_seed,
                                          notice_types[news->kind].key, (long long)sender->now_s);
        text_copy(notice.id, sizeof notice.id, id.text);
    }
    if (news->since_s || news->since_day) {
        notice.since_s = news->since_s;
        notice.since_day = news->since_day;
    }
    notice.open = news->stage <= STAGE_ESCALATED;
    if (notice.open || notice.level == 0) {
        notice.level++;
        notice.told_s = sender->now_s;
        text_copy(notice.title, sizeof notice.title, news->title ? news->title : "");
        text_copy(notice.sentence, sizeof notice.sentence, news->sentence.text);
        notice.sentence[0] = (char)toupper((unsigned char)notice.sentence[0]);
    }
    return notice;
}

json_t *notice_subject_json(const struct notice *notice, json_t *facts)
{
    json_t *json = json_object();
    json_put(json, "id", json_text(notice->id));
    json_put(json, "since",
             notice->since_s ? json_time(notice->since_s) : json_date(notice->since_day));
    json_object_update(json, facts);
    return json;
}

json_t *notice_json(const struct notice *notice)
{
    const struct notice_type *type = &notice_types[notice->kind];
    json_t *json = notice_subject_json(notice, NULL);
    json_put(json, "kind", json_text(type->key));
    json_put(json, "title", json_text(notice_title(notice)));
    json_put(json, "group", json_text(notice_group_names[type->group]));
    json_put(json, "level", json_integer(notice->level));
    json_put(json, "open", json_boolean(notice->open));
    json_put(json, "told", json_time(notice->told_s));
    json_put(json, "sentence", json_text(notice->sentence));
    json_put(json, "remedy", json_text(type->remedy));
    json_put(json, "ends_when_acknowledged", json_boolean(type->ends_when_acknowledged));
    return json;
}

static const char *subject_key(enum notice_kind kind)
{
    return notice_types[kind].subject ? notice_types[kind].subject : "notice";
}

json_t *message_notice(const struct sender *sender, const struct notice *notice,
                       const struct news *news)
{
    const struct notice_type *type = &notice_types[notice->kind];
    char name[64] = "";
    WRITE(name, "%s", type->message_type);
    json_t *data = json_object();
    if (!type->ends_when_acknowledged) {
        WRITE(name, ".%s", (notice_is_fault(notice->kind) ? FAULT_STAGES : STAGES)[news->stage]);
        json_put(data, subject_key(notice->kind), notice_subject_json(notice, news->facts));
        bool has_recovered = news->stage == STAGE_RESOLVED && !news->outcome;
        if (!notice_is_fault(notice->kind))
            json_put(data, "outcome", json_text(has_recovered ? "recovered" : news->outcome));
    }
    json_object_update(data, news->data);

    struct heading heading = {name, notice_topic(notice->kind), news->id, news->sentence};
    if (!*heading.id.text)
        heading.id = news->stage == STAGE_ESCALATED
                         ? uuid_named("%s/%s/%d", notice->id, name, notice->level)
                         : uuid_named("%s/%s", notice->id, name);
    json_t *message = envelope_wrap(sender, &heading, data);
    json_put(message, "notice", notice_json(notice));
    return message;
}

enum notice_kind message_notice_kind(const json_t *message)
{
    const json_t *fault = json_object_get(json_object_get(message, "data"), "fault");
    if (fault)
        return notice_kind_of(json_get_text(fault, "code"));
    const char *type = json_get_text(message, "type");
    struct words stem;
    snprintf(stem.text, sizeof stem.text, "%.*s", (int)strcspn(type, "."), type);
    enum notice_kind kind = 0;
    while (kind < NOTICE_KINDS && strcmp(stem.text, notice_types[kind].message_type) != 0)
        kind++;
    return kind;
}

const json_t *message_notice_subject(const json_t *message, enum notice_kind kind)
{
    return json_object_get(json_object_get(message, "data"), subject_key(kind));
}

struct notice message_open_notice(const json_t *message, enum notice_kind kind, int64_t time_s)
{
    const json_t *subject = message_notice_subject(message, kind);
    const json_t *common = json_object_get(message, "notice");
    struct notice notice = {kind, true, .told_s = time_s};
    notice.level = (int)fmax(1, json_get_number(common ? common : subject, "level"));
    text_copy(notice.id, sizeof notice.id, json_get_text(subject, "id"));
    text_copy(notice.sentence, sizeof notice.sentence, json_get_text(message, "sentence"));
    if (strcmp(json_get_text(common, "title"), notice_types[kind].title) != 0)
        text_copy(notice.title, sizeof notice.title, json_get_text(common, "title"));

    const char *since = json_get_text(subject, "since");
    if (!civil_parse_time(since, &notice.since_s) && !civil_parse_date(since, &notice.since_day))
        notice.since_s = time_s;
    return notice;
}
