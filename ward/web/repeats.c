#include "ward/web/repeats.h"

#include "base/civil.h"
#include "base/memory.h"

/* A tab that lost the answer to its form may not ask again until after a long weekend. */
enum {
    REMEMBER_S = 7 * DAY_S
};

static bool is_marked(const struct exchange *exchange)
{
    return exchange->is_post && *json_get_text(exchange->form, "once");
}

/* "once" itself is stored nowhere, so a password in the form cannot be guessed from this. */
static struct token digest_of(const struct exchange *exchange)
{
    json_auto_t *request = json_pack("[oO]", json_text(exchange->path), exchange->form);
    AUTO(free) char *text = json_dumps(request, JSON_COMPACT);
    return token_digest(text);
}

bool repeats_answer(struct exchange *exchange)
{
    if (!is_marked(exchange))
        return false;
    SQL_ROWS(rows, exchange->db,
             "SELECT location FROM sent_forms WHERE digest = ?1 AND location <> ''",
             TEXT(digest_of(exchange).text));
    if (!sql_next_row(&rows))
        return false;
    exchange_redirect(exchange, sql_text(&rows));
    return true;
}

void repeats_remember(struct exchange *exchange)
{
    if (!is_marked(exchange) || exchange->status >= HTTP_BAD_REQUEST || !*exchange->staff.name)
        return;
    SQL_RUN(exchange->db, "DELETE FROM sent_forms WHERE time_s < ?1",
            WHOLE(exchange->now_s - REMEMBER_S));
    SQL_RUN(exchange->db, "REPLACE INTO sent_forms VALUES (?1, ?2, ?3, ?4)",
            TEXT(digest_of(exchange).text),
            TEXT(token_digest(json_get_text(exchange->form, "once")).text), WHOLE(exchange->now_s),
            TEXT(json_get_text(exchange->answer_headers, "Location")));
}

bool repeats_was_taken(struct store *db, const char *once)
{
    return SQL_NUMBER(db, "SELECT 1 FROM sent_forms WHERE once_digest = ?1",
                      TEXT(token_digest(once).text));
}
