#include "ward/store/concerns.h"

#include <string.h>

#include "base/text.h"
#include "ward/store/cases.h"
#include "ward/store/tables.h"

enum {
    MAX_LISTED = 100 /* far more than a gateway has kinds of notice */
};

/* Clinical and technical types that ask nothing of a nurse. */
static const char *const FOR_THE_RECORD[] = {
    "test_alert",    "setup_record",        "action.ack",      "action.rebaseline",
    "action.limits", "action.prescription", "action.handover", NULL};

static struct mention mention_of(const struct incoming *message, const json_t *notice)
{
    int64_t level = incoming_count(notice, "level"), told_s = incoming_time(notice, "told");
    return (struct mention){
        .id = json_get_text(notice, "id"),
        .kind = json_get_text(notice, "kind"),
        .title = json_get_text(notice, "title"),
        .group = json_get_text(notice, "group"),
        .sentence = json_get_text(notice, "sentence"),
        .remedy = json_get_text(notice, "remedy"),
        .level = level > 1 ? level : 1,
        .told_s = told_s && told_s < message->time_s ? told_s : message->time_s,
        .is_open = !json_is_false(json_object_get(notice, "open")),
        .ends_when_acknowledged = json_is_true(json_object_get(notice, "ends_when_acknowledged")),
    };
}

static bool is_whole(const struct mention *mention)
{
    return incoming_is_uuid(mention->id) && *mention->kind && *mention->title;
}

/*
 * Each column keeps the greatest or the newest of what it was given, so the order of messages does
 * not matter. `is_news` tells that the message is about this concern, and does not merely list it.
 */
static void merge(struct store *db, int64_t stretch, const struct incoming *message,
                  const struct mention *mention, bool is_news)
{
    struct message_stamp news_stamp = incoming_stamp_if(message, is_news);
    bool has_ended = !mention->is_open && !mention->ends_when_acknowledged;
    /*
     * Any sentence is better than none. Of two, that of the later level stands. A notice that goes
     * on from the person's earlier gateway is not news again.
     */
    SQL_RUN(
        db,
        "INSERT INTO concerns (stretch, id, kind, title, list_group, sentence, remedy, told_s, "
        "ends_when_acknowledged, first_s, seen_level, notified_level) "
        "SELECT ?1, ?2, substr(?3, 1, 60), substr(?4, 1, 120), substr(?5, 1, 60), "
        "substr(?6, 1, 4096), substr(?7, 1, 1000), ?8, ?9, ?8, "
        "min(?10, ifnull(max(seen_level), 0)), min(?10, ifnull(max(notified_level), 0)) "
        "FROM concerns WHERE id = ?2 AND NOT has_ended AND NOT is_stand_in AND stretch IN "
        "(SELECT id FROM stretches WHERE person = (SELECT person FROM stretches WHERE id = ?1)) "
        "ON CONFLICT DO UPDATE SET kind = excluded.kind, title = excluded.title, "
        "list_group = excluded.list_group, sentence = excluded.sentence, "
        "remedy = excluded.remedy, told_s = ?8, ends_when_acknowledged = ?9 WHERE CASE "
        "WHEN (sentence = '') <> (?6 = '') THEN sentence = '' "
        "WHEN level = ?10 THEN ?12 > news_stamp ELSE ?10 > level OR ?11 > last_stamp END",
        WHOLE(stretch), TEXT(mention->id), TEXT(mention->kind), TEXT(mention->title),
        TEXT(mention->group), TEXT(mention->sentence), TEXT(mention->remedy),
        WHOLE(mention->told_s), WHOLE(mention->ends_when_acknowledged), WHOLE(mention->level),
        TEXT(message->stamp.text), TEXT(news_stamp.text));
    /* What a gateway reopens, as one that was restored from a backup does, is news again. */
    if (!has_ended)
        SQL_RUN(db,
                "UPDATE concerns SET level = 1, seen_level = 0, notified_level = 0 "
                "WHERE stretch = ?1 AND id = ?2 AND has_ended AND ?3 > last_stamp",
                WHOLE(stretch), TEXT(mention->id), TEXT(message->stamp.text));
    SQL_RUN(db,
            "UPDATE concerns SET level = max(level, ?3), "
            "has_ended = iif(?5 > last_stamp, ?4, has_ended), last_stamp = max(last_stamp, ?5), "
            "news_stamp = max(news_stamp, ?6), last_s = max(last_s, ?7), "
            "first_s = min(first_s, ?8), settled_level = iif(?5 > last_stamp AND EXISTS "
            "(SELECT 1 FROM live_stretches WHERE id = ?1), 0, settled_level) "
            "WHERE stretch = ?1 AND id = ?2",
            WHOLE(stretch), TEXT(mention->id), WHOLE(mention->level), WHOLE(has_ended),
            TEXT(message->stamp.text), TEXT(news_stamp.text), WHOLE(message->time_s),
            WHOLE(mention->told_s));
}

/* A message that the ward cannot make out is a concern of its own, until it is acknowledged. */
static struct mention mention_of_unknown(const struct incoming *message)
{
    bool is_technical = strcmp(message->topic, "technical") == 0;
    return (struct mention){
        .id = message->id,
        .kind = is_technical ? "technical_message" : "clinical_message",
        .title = is_technical ? "Technical message" : "Clinical message",
        .group = is_technical ? "equipment" : "other",
        .sentence = message->sentence,
        .remedy = "",
        .level = 1,
        .told_s = message->time_s,
        .is_open = true,
        .ends_when_acknowledged = true,
        .is_unknown = true,
    };
}

int64_t concerns_stretch_of(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *notice = json_object_get(message->root, "notice");
    if (!json_is_false(json_object_get(notice, "open")))
        return stretch;
    int64_t told =
        SQL_NUMBER(db,
                   "SELECT s.id FROM stretches s JOIN concerns c ON c.stretch = s.id "
                   "WHERE gateway = ?2 AND c.id = ?3 ORDER BY s.id = ?1 DESC, s.id DESC",
                   WHOLE(stretch), TEXT(message->gateway), TEXT(json_get_text(notice, "id")));
    return told ? told : stretch;
}

struct mention concerns_take_notice(struct store *db, int64_t stretch,
                                    const struct incoming *message)
{
    if (strcmp(message->topic, "summary") == 0 || text_choice(message->type, FOR_THE_RECORD) >= 0)
        return (struct mention){.id = NULL};
    struct mention mention = mention_of(message, json_object_get(message->root, "notice"));
    if (!is_whole(&mention))
        mention = mention_of_unknown(message);
    merge(db, stretch, message, &mention, true);
    return mention;
}

void concerns_take_list(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *notices = json_object_get(message->data, "open_notices");
    size_t taken = 0;
    for (size_t i = 0; i < json_array_size(notices) && i < MAX_LISTED; i++) {
        struct mention mention = mention_of(message, json_array_get(notices, i));
        if (is_whole(&mention)) {
            merge(db, stretch, message, &mention, false);
            taken++;
        }
    }
    /* A list that could not be read to its end ends nothing. */
    if (!json_is_array(notices) || taken < json_array_size(notices))
        return;
    for (size_t i = 0; i < message->listed_count; i++) {
        char subject[64];
        snprintf(subject, sizeof subject, "list of %s", message->listed[i]);
        tables_advance_stamp(db, stretch, subject, message->stamp.text);
    }
}

void concerns_take_stand_in(struct store *db, int64_t stretch, const struct incoming *message)
{
    struct mention mention = mention_of(message, message->stand_in);
    SQL_RUN(db, "DELETE FROM concerns WHERE stretch = ?1 AND is_stand_in AND id <> ?2",
            WHOLE(stretch), TEXT(mention.id));
    if (message->stand_in)
        merge(db, stretch, message, &mention, false);
}

static void mark_seen(struct store *db, const struct ward_record *record, bool only_rate_alerts,
                      const char *by, int64_t now_s)
{
    SQL_RUN(db, "UPDATE people SET seen_by = ?2, seen_s = ?3 WHERE id = ?1", WHOLE(record->number),
            TEXT(by), WHOLE(now_s));
    cases_see(db, record->number, only_rate_alerts, by, now_s);
    for (size_t i = 0; i < record->concern_count; i++) {
        const struct concern *concern = &record->concerns[i];
        if (!concern->is_silenced && (!only_rate_alerts || concern_is_rate_alert(concern)))
            SQL_RUN(db,
                    "UPDATE concerns SET seen_level = ?3, settled_level = iif(?4, ?3, 0) "
                    "WHERE stretch = ?1 AND id = ?2",
                    WHOLE(concern->stretch), TEXT(concern->id), WHOLE(concern->level),
                    WHOLE(concern->is_vanished));
    }
}

void concerns_acknowledge_rate_alerts(struct store *db, const struct ward_record *record,
                                      const char *by, int64_t now_s)
{
    mark_seen(db, record, true, by, now_s);
}

void concerns_acknowledge(struct store *db, const struct ward_record *record, const char *by,
                          int64_t now_s)
{
    mark_seen(db, record, false, by, now_s);
    SQL_RUN(db, "UPDATE concerns SET seen_level = level WHERE stretch = ?1 AND is_stand_in",
            WHOLE(record->stretch));
    SQL_RUN(db,
            "UPDATE concerns SET seen_level = level "
            "WHERE (stretch, id) IN (SELECT stretch, id FROM missed_alerts WHERE person = ?1)",
            WHOLE(record->number));
    SQL_RUN(db, "UPDATE people SET is_end_seen = ?2 WHERE id = ?1", WHOLE(record->number),
            WHOLE(!record_is_monitored(record)));
}
