#include "ward/store/concerns.h"

#include <string.h>

#include "base/text.h"

static const struct {
    const char *start; /* of the type */
    enum concern_kind kind;
    const char *subject;
} FAMILIES[] = {
    {"low_rate_alert.", CONCERN_LOW_RATE, "episode"},
    {"breathing_alert.", CONCERN_RAISED_RATE, "episode"},
    {"no_breathing.", CONCERN_NO_BREATHING, "notice"},
    {"technical_alert.", CONCERN_FAULT, "fault"},
    {"use_notice.", CONCERN_USE, "notice"},
};

static const char *const OPENINGS[] = {"opened", "raised", NULL};
static const char *const ENDINGS[] = {"resolved", "closed", "cleared", NULL};

struct type_meaning concerns_meaning_of(const char *type)
{
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++) {
        size_t size = strlen(FAMILIES[i].start);
        if (strncmp(type, FAMILIES[i].start, size) != 0)
            continue;
        bool is_end = text_choice(type + size, ENDINGS) >= 0;
        bool is_worse = strcmp(type + size, "escalated") == 0;
        bool is_known = is_end || is_worse || text_choice(type + size, OPENINGS) >= 0;
        return (struct type_meaning){is_known, FAMILIES[i].kind, FAMILIES[i].subject, is_end,
                                     is_worse};
    }
    return (struct type_meaning){.is_known = false};
}

/* What one message says of one concern. */
struct mention {
    enum concern_kind kind;
    const char *id, *sentence, *remedy;
    int64_t level;
    bool is_end;
    bool is_news; /* the message is about this concern, and does not merely list it */
};

#define REOPENS "?5 > last_stamp AND has_ended > ?4"

/*
 * Each column keeps the greatest or the newest of what it was given, so the order of messages does
 * not matter. What a gateway reopens, as one that was restored from a backup does, is news again.
 */
static bool merge_mention(struct store *db, int64_t patient, const struct incoming *message,
                          const struct mention *mention)
{
    if (strlen(mention->id) != strlen(message->id))
        return false;
    SQL_RUN(
        db,
        "INSERT INTO concerns (patient, id, level, has_ended, last_stamp, last_s, news_stamp, "
        "told_s, kind, sentence, remedy) VALUES (?1, ?2, max(?3, 1), ?4, ?5, ?6, ?7, ?6, ?8, ?9, "
        "?10) "
        "ON CONFLICT DO UPDATE SET level = max(iif(" REOPENS ", 1, level), ?3), "
        "has_ended = iif(?5 > last_stamp, ?4, has_ended), "
        "seen_level = iif(" REOPENS ", 0, seen_level), "
        "notified_level = iif(" REOPENS ", 0, notified_level), "
        "last_stamp = max(last_stamp, ?5), last_s = max(last_s, ?6), "
        "news_stamp = max(news_stamp, ?7), kind = iif(?7 > news_stamp, ?8, kind), "
        "told_s = iif(?7 > news_stamp, ?6, told_s), sentence = iif(?7 > news_stamp, ?9, sentence), "
        "remedy = iif(?7 > news_stamp, ?10, remedy)",
        WHOLE(patient), TEXT(mention->id), WHOLE(mention->level), WHOLE(mention->is_end),
        TEXT(message->stamp.text), WHOLE(message->time_s),
        TEXT(incoming_stamp_if(message, mention->is_news).text), WHOLE(mention->kind),
        TEXT(mention->sentence), TEXT(mention->remedy));
    return true;
}

static struct mention mention_of(const json_t *subject, enum concern_kind kind,
                                 const char *sentence)
{
    return (struct mention){kind, json_get_text(subject, "id"), sentence,
                            json_get_text(subject, "remedy"), incoming_count(subject, "level")};
}

static void take_listed_episode(struct store *db, int64_t patient, const struct incoming *message,
                                const json_t *episode)
{
    bool is_low = strcmp(json_get_text(episode, "kind"), "low") == 0;
    struct mention mention =
        mention_of(episode, is_low ? CONCERN_LOW_RATE : CONCERN_RAISED_RATE,
                   "The gateway's summary says that this alert is open. Its own message has not "
                   "arrived.");
    merge_mention(db, patient, message, &mention);
}

/* So a ward that was enrolled during an alert, or was restored from a backup, still shows it. */
static void take_listed(struct store *db, int64_t patient, const struct incoming *message)
{
    take_listed_episode(db, patient, message, json_object_get(message->data, "open_episode"));
    const json_t *faults = json_object_get(message->data, "open_faults");
    for (size_t i = 0; i < json_array_size(faults) && i < RECORD_MAX_CONCERNS; i++) {
        const json_t *fault = json_array_get(faults, i);
        struct mention mention = mention_of(fault, CONCERN_FAULT, json_get_text(fault, "problem"));
        merge_mention(db, patient, message, &mention);
    }
}

bool concerns_take(struct store *db, int64_t patient, const struct incoming *message)
{
    if (strcmp(message->type, "slot_summary") == 0) {
        take_listed(db, patient, message);
        return true;
    }
    struct type_meaning meaning = concerns_meaning_of(message->type);
    if (!meaning.is_known)
        return false;
    struct mention mention = mention_of(json_object_get(message->data, meaning.subject),
                                        meaning.kind, message->sentence);
    mention.is_end = meaning.is_end;
    mention.is_news = true;
    if (meaning.is_worse && mention.level < 2) /* release 1.0.0 gives a use notice no level */
        mention.level = 2;
    return merge_mention(db, patient, message, &mention);
}

void concerns_take_single(struct store *db, int64_t patient, const struct incoming *message)
{
    struct mention mention = {CONCERN_OTHER_CLINICAL, message->id, message->sentence, "",
                              .is_news = true};
    if (strcmp(message->type, "undated_rise") == 0)
        mention.kind = CONCERN_UNDATED_RATE;
    else if (strcmp(message->topic, "technical") == 0)
        mention.kind = CONCERN_OTHER_TECHNICAL;
    merge_mention(db, patient, message, &mention);
}

static void mark_seen(struct store *db, int64_t patient, const struct concern *concern)
{
    SQL_RUN(db, "UPDATE concerns SET seen_level = ?3 WHERE patient = ?1 AND id = ?2",
            WHOLE(patient), TEXT(concern->id), WHOLE(concern->level));
}

void concerns_acknowledge_rate_alerts(struct store *db, const struct ward_record *record,
                                      const char *by, int64_t now_s)
{
    SQL_RUN(db, "UPDATE patients SET seen_by = ?2, seen_s = ?3 WHERE id = ?1",
            WHOLE(record->number), TEXT(by), WHOLE(now_s));
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].kind <= CONCERN_RAISED_RATE)
            mark_seen(db, record->number, &record->concerns[i]);
}

void concerns_acknowledge(struct store *db, const struct ward_record *record, const char *by,
                          int64_t now_s)
{
    for (size_t i = 0; i < record->concern_count; i++)
        mark_seen(db, record->number, &record->concerns[i]);
    SQL_RUN(db,
            "UPDATE concerns SET seen_level = level WHERE patient = ?1 "
            "AND id IN (SELECT id FROM missed_alerts WHERE patient = ?1)",
            WHOLE(record->number));
    SQL_RUN(db,
            "UPDATE patients SET seen_by = ?2, seen_s = ?3, is_status_seen = 1, is_end_seen = ?4 "
            "WHERE id = ?1",
            WHOLE(record->number), TEXT(by), WHOLE(now_s), WHOLE(!record_is_monitored(record)));
}
