#include "ward/store/audit.h"

#include "base/civil.h"
#include "base/text.h"

enum {
    REPEAT_S = 15 * MINUTE_S, /* a page that is left open gets four entries an hour */
    MAX_LIMITED = 100,
};

void audit_add(struct store *db, const struct audit_entry *entry)
{
    SQL_RUN(db, "INSERT INTO audit VALUES (?1, ?2, ?3, ?4, nullif(?5, 0), ?6)",
            WHOLE(entry->time_s), TEXT(entry->who), TEXT(entry->address), TEXT(entry->what),
            WHOLE(entry->patient), TEXT(entry->detail));
}

void audit_add_view(struct store *db, const struct audit_entry *entry)
{
    if (!SQL_NUMBER(db,
                    "SELECT 1 FROM audit WHERE time_s > ?1 AND who = ?2 AND address = ?3 "
                    "AND what = ?4 AND ifnull(patient, 0) = ?5 AND detail = ?6",
                    WHOLE(entry->time_s - REPEAT_S), TEXT(entry->who), TEXT(entry->address),
                    TEXT(entry->what), WHOLE(entry->patient), TEXT(entry->detail)))
        audit_add(db, entry);
}

void audit_add_limited(struct store *db, const struct audit_entry *entry, bool drops_repeats)
{
    if (SQL_NUMBER(db, "SELECT count(*) FROM audit WHERE time_s > ?1 AND what = ?2",
                   WHOLE(entry->time_s - REPEAT_S), TEXT(entry->what)) < MAX_LIMITED)
        (drops_repeats ? audit_add_view : audit_add)(db, entry);
}

void audit_print_csv(struct store *db, int64_t patient, FILE *out)
{
    static const char *const columns[] = {"who", "address", "what", "patient", "detail"};
    SQL_ROWS(rows, db,
             "SELECT time_s, who, address, what, patient, detail FROM audit "
             "WHERE ?1 IN (0, patient) ORDER BY rowid",
             WHOLE(patient));
    fputs("time", out);
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        fprintf(out, ",%s", columns[i]);
    while (sql_next_row(&rows)) {
        fprintf(out, "\n%s", civil_time_text(sql_whole(&rows)).text);
        for (size_t i = 0; i < COUNT_OF(columns); i++) {
            fputc(',', out);
            text_print_csv(out, sql_text(&rows));
        }
    }
    fputc('\n', out);
}
