/*
 * All that the ward parses. Each line of the input is a message, or a request of a nurse who is
 * signed in: "GET /path search" or "POST /path form". The whole input is also read as a config, and
 * as a spreadsheet's file.
 */
#include <stdint.h>
#include <string.h>

#include "base/decode.h"
#include "base/memory.h"
#include "ward/store/gateways.h"
#include "ward/store/records.h"
#include "ward/store/tables.h"
#include "ward/urgency.h"
#include "ward/web/routes.h"

enum {
    NOW_S = 1775500000, /* a few hours after the seeds' messages */
    MAX_LINES = 8,
};

/* The seeds hold this in every text. It must never come back as it is. */
static const char MARKUP[] = "<zz";
static const char JOIN_CODE[] = "7KQ2-M9XD-4TBH";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

struct fuzzed_ward {
    struct store *db;
    struct ward_settings settings;
    struct signing_key key;
};

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void answer(struct exchange *exchange)
{
    routes_answer(exchange);
    fflush(exchange->out);
    require(exchange->status != HTTP_UNAVAILABLE);
    const char *type = json_get_text(exchange->answer_headers, "Content-Type");
    require(!strstr(type, "html") || !strstr(exchange->answer, MARKUP));
    require(!strpbrk(json_get_text(exchange->answer_headers, "Location"), "\r\n"));
}

static void post_message(const struct fuzzed_ward *ward, const char *body)
{
    json_auto_t *message = json_loads(body, 0, NULL);
    char timestamp[16];
    snprintf(timestamp, sizeof timestamp, "%d", NOW_S);
    struct signed_content content = {json_get_text(message, "id"), timestamp, body, strlen(body)};
    CLEANUP(exchange_finish) struct exchange exchange;
    exchange_init(&exchange, ward->db, &ward->settings, NOW_S);
    exchange.is_post = true;
    exchange.path = "/gateways/gw";
    exchange.body = body;
    exchange.body_size = content.body_size;
    json_put(exchange.headers, "webhook-id", json_text(content.id));
    json_put(exchange.headers, "webhook-timestamp", json_text(timestamp));
    json_put(exchange.headers, "webhook-signature",
             json_text(signature_make(&ward->key, &content).text));
    answer(&exchange);
}

static void request(const struct fuzzed_ward *ward, const char *role, bool is_post,
                    const char *path, const char *text)
{
    CLEANUP(exchange_finish) struct exchange exchange;
    exchange_init(&exchange, ward->db, &ward->settings, NOW_S);
    exchange.is_post = is_post;
    exchange.path = path;
    exchange.body = text;
    exchange.body_size = strlen(text);
    json_put(exchange.cookies, "ward_session", json_text(role));
    static const char *const parameters[] = {"q", "show", "page", "end", "next"};
    for (size_t i = 0; i < COUNT_OF(parameters) && *text; i++)
        json_put(exchange.query, parameters[i], json_text(text));
    struct ward_record record;
    if (records_load(ward->db, 1, &record))
        json_put(exchange.form, "shown", json_text(urgency_fingerprint(&record, NOW_S).text));
    answer(&exchange);
}

static void take_line(const struct fuzzed_ward *ward, char *line)
{
    if (*line == '{') {
        post_message(ward, line);
        return;
    }
    const char *method = strsep(&line, " ");
    const char *path = strsep(&line, " ");
    if (path)
        request(ward, "nurse", strcmp(method, "POST") == 0, path, line ? line : "");
}

/* It is previewed, and then admitted as it was previewed. */
static void upload_sheet(const struct fuzzed_ward *ward, const uint8_t *bytes, size_t size)
{
    static const char FIELD[] = "name='previewed' value='";
    AUTO(free) char *text = decode_all(bytes, size, NULL);
    struct token previewed = {""};
    for (int step = 0; step < 2; step++) {
        CLEANUP(exchange_finish) struct exchange exchange;
        exchange_init(&exchange, ward->db, &ward->settings, NOW_S);
        exchange.is_post = true;
        exchange.path = "/admit/sheet";
        exchange.body = "csrf=x";
        exchange.body_size = strlen(exchange.body);
        json_put(exchange.cookies, "ward_session", json_text("nurse"));
        json_put(exchange.form, "file", json_text(text));
        json_put(exchange.form, "previewed", json_text(previewed.text));
        answer(&exchange);
        require(exchange.status != HTTP_CONFLICT);
        const char *field = strstr(exchange.answer, FIELD);
        if (!field)
            return;
        memcpy(previewed.text, field + strlen(FIELD), sizeof previewed.text - 1);
    }
}

/* Each role has a session whose cookie is the role's name. No password is right. */
static void open_ward(struct fuzzed_ward *ward)
{
    struct error error;
    struct gateway_secret secret;
    ward->db = tables_open(":memory:", &error);
    require(ward_settings_parse("", 0, &ward->settings, &error) &&
            gateway_enrol(ward->db, "gw", NOW_S, &secret, &error) &&
            gateway_key(ward->db, "gw", &ward->key));
    SQL_RUN(ward->db, "INSERT INTO join_codes VALUES (?1, 'new', ?2, false)",
            TEXT(token_digest(JOIN_CODE).text), WHOLE(INT64_MAX));
    for (const char *const *role = staff_role_names; *role; role++) {
        SQL_RUN(ward->db, "INSERT INTO accounts VALUES (?1, ?1, '!')", TEXT(*role));
        SQL_RUN(ward->db, "INSERT INTO sessions VALUES (?1, ?2, 'x', ?3)",
                TEXT(token_digest(*role).text), TEXT(*role), WHOLE(INT64_MAX));
    }
}

/* Making the tables takes far longer than any input, so each input gets a copy of the first. */
static struct fuzzed_ward copy_ward(void)
{
    static struct fuzzed_ward first;
    if (!first.db)
        open_ward(&first);
    struct fuzzed_ward ward = first;
    ward.db = sql_connect(":memory:", SQLITE_OPEN_READWRITE, "");
    sqlite3_backup *copy = sqlite3_backup_init(ward.db->db, "main", first.db->db, "main");
    require(sqlite3_backup_step(copy, -1) == SQLITE_DONE);
    sqlite3_backup_finish(copy);
    sql_script(ward.db, "PRAGMA foreign_keys = ON");
    sql_keep_statements(ward.db);
    return ward;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct ward_settings settings;
    struct error error;
    if (ward_settings_parse(bytes, size, &settings, &error))
        require(address_is_loopback(settings.listen) || *settings.tls_key_file);

    struct fuzzed_ward ward = copy_ward();
    AUTO(free) char *text = memory_new(size + 1, 1);
    memcpy(text, bytes, size);
    char *rest = text;
    for (int i = 0; i < MAX_LINES && rest; i++)
        take_line(&ward, strsep(&rest, "\n"));
    upload_sheet(&ward, bytes, size);
    static const char *const pages[] = {"/patients", "/patients/1", "/patients/1/summary.csv"};
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        request(&ward, "nurse", false, pages[i], "");
    request(&ward, "technician", false, "/equipment", "");
    store_close(ward.db);
    return 0;
}
