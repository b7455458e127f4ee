#include "storage/notices.h"

#include "base/civil.h"
#include "sql/sql.h"

void store_put_notice(struct store *store, const struct notice *notice)
{
    const struct notice_type *type = &notice_types[notice->kind];
    if (!notice->open) {
        SQL_RUN(store, "DELETE FROM notices WHERE kind = ?1", TEXT(type->key));
        return;
    }
    struct civil_text since = civil_date_text(notice->since_day);
    SQL_RUN(store,
            "REPLACE INTO notices VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, coalesce(?9, ''), ?10)",
            TEXT(type->key), TEXT(topic_names[notice_topic(notice->kind)]), TEXT(notice->id),
            WHOLE(notice->level), WHOLE(notice->since_s), TEXT(since.text), WHOLE(notice->told_s),
            TEXT(notice->sentence), TEXT(type->remedy), TEXT(notice->title));
}

struct notices store_notices(struct store *store)
{
    struct notices notices = {0};
    SQL_ROWS(rows, store,
             "SELECT kind, id, level, since_s, since, told_s, sentence, title FROM notices");
    while (sql_next_row(&rows)) {
        struct notice notice = {notice_kind_of(sql_text(&rows)), .open = true};
        SQL_COPY(&rows, notice.id);
        notice.level = (int)sql_whole(&rows);
        notice.since_s = sql_whole(&rows);
        bool has_date = civil_parse_date(sql_text(&rows), &notice.since_day);
        notice.told_s = sql_whole(&rows);
        SQL_COPY(&rows, notice.sentence);
        SQL_COPY(&rows, notice.title);
        if (!has_date) /* damage must not end a notice */
            notice.since_s = notice.told_s;
        if (notice.kind < NOTICE_KINDS)
            notices.of[notice.kind] = notice;
    }
    return notices;
}

struct notice store_notice(struct store *store, enum notice_kind kind)
{
    return store_notices(store).of[kind];
}
