#include "ward/web/searches.h"

#include "ward/pages/sign_in.h"

enum {
    KEPT_IN_SESSION = 50, /* an older address then shows everyone */
    ID_CHARACTERS = 16,
};

static struct token session_of(const struct exchange *exchange)
{
    return token_digest(exchange_cookie(exchange, SESSION_COOKIE));
}

static void put_id(struct exchange *exchange, const char *words)
{
    struct store *db = exchange->db;
    struct token session = session_of(exchange);
    SQL_RUN(db, "INSERT OR IGNORE INTO searches VALUES (substr(?1, 1, ?2), ?3, ?4)",
            TEXT(token_random().text), WHOLE(ID_CHARACTERS), TEXT(session.text), TEXT(words));
    SQL_RUN(db,
            "DELETE FROM searches WHERE rowid IN (SELECT rowid FROM searches WHERE session = ?1 "
            "ORDER BY rowid DESC LIMIT -1 OFFSET ?2)",
            TEXT(session.text), WHOLE(KEPT_IN_SESSION));
    SQL_ROWS(rows, db, "SELECT id FROM searches WHERE session = ?1 AND words = ?2",
             TEXT(session.text), TEXT(words));
    if (sql_next_row(&rows))
        json_put(exchange->query, "search", json_text(sql_text(&rows)));
}

void searches_submit(struct exchange *exchange)
{
    json_object_del(exchange->query, "search");
    if (*json_get_text(exchange->form, "q"))
        put_id(exchange, json_get_text(exchange->form, "q"));
    const char *id = json_get_text(exchange->query, "search");
    char path[64];
    snprintf(path, sizeof path, "%s%s%s", sign_in_home(exchange), *id ? "?search=" : "", id);
    exchange_redirect(exchange, path);
}

void searches_resolve(struct exchange *exchange)
{
    const char *words = json_get_text(exchange->query, "q");
    const char *id = json_get_text(exchange->query, "search");
    if (*words) {
        put_id(exchange, words);
    } else if (*id) {
        SQL_ROWS(rows, exchange->db, "SELECT words FROM searches WHERE session = ?1 AND id = ?2",
                 TEXT(session_of(exchange).text), TEXT(id));
        if (sql_next_row(&rows))
            json_put(exchange->query, "q", json_text(sql_text(&rows)));
    }
}
