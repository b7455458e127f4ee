#include "ward/web/join.h"

#include "base/civil.h"
#include "uplink/http/signature.h"
#include "ward/log.h"
#include "ward/store/join_codes.h"

/*
 * A code has 60 bits, which no rate of guessing finds in its week. So wrong ones hold nobody up.
 * Anyone can send them, so the journal gets at most one a minute.
 */
static void log_wrong_code(const struct exchange *exchange)
{
    static int64_t logged_s;
    if (llabs(exchange->now_s - logged_s) >= MINUTE_S) {
        logged_s = exchange->now_s;
        ward_log(LOG_WARNING, "join_refused", "a wrong, used or expired code from %s",
                 exchange->address);
    }
}

static void answer(struct exchange *exchange, int status, const char *key, const char *text)
{
    json_auto_t *body = json_pack("{ss}", key, text);
    exchange->status = status;
    exchange_set_header(exchange, "Content-Type", "application/json");
    json_dumpf(body, exchange->out, JSON_COMPACT);
}

void join_request(struct exchange *exchange)
{
    json_auto_t *request = json_loadb(exchange->body, exchange->body_size, 0, NULL);
    const char *secret = json_get_text(request, "secret");
    CLEANUP(signing_key_wipe) struct signing_key key;
    struct join_code code;
    struct error error;
    char gateway[sizeof exchange->operand];
    if (!join_code_parse(json_get_text(request, "code"), &code, &error) ||
        !signing_key_parse(secret, &key)) {
        answer(exchange, HTTP_BAD_REQUEST, "error", "it needs a code and a signing secret");
    } else if (join_codes_redeem(exchange->db, &code, secret, exchange->now_s, gateway,
                                 sizeof gateway)) {
        struct audit_entry entry = exchange_entry(exchange, "gateway_joined", 0, gateway);
        audit_add_view(exchange->db, &entry);
        answer(exchange, HTTP_OK, "gateway_id", gateway);
    } else {
        log_wrong_code(exchange);
        answer(exchange, HTTP_FORBIDDEN, "error", "the code is wrong, used or expired");
    }
}
