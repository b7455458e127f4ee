#include "ward/web/join.h"

#include <string.h>

#include "base/civil.h"
#include "uplink/http/signature.h"
#include "ward/log.h"
#include "ward/store/join_codes.h"

enum {
    MAX_FAILURES = 10, /* from one address */
    WINDOW_S = 15 * MINUTE_S,
    WATCHED_ADDRESSES = 256,
};

struct failures {
    char address[sizeof((struct exchange *)0)->address];
    int64_t first_s;
    int count;
};

/* They are counted in memory, so that strangers write nothing. The oldest count gives way. */
static struct failures *failures_of(const struct exchange *exchange)
{
    static struct failures all[WATCHED_ADDRESSES];
    struct failures *oldest = all;
    for (struct failures *one = all; one < all + WATCHED_ADDRESSES; one++) {
        if (strcmp(one->address, exchange->address) == 0 &&
            llabs(exchange->now_s - one->first_s) < WINDOW_S)
            return one;
        oldest = one->first_s < oldest->first_s ? one : oldest;
    }
    *oldest = (struct failures){.first_s = exchange->now_s};
    text_copy(oldest->address, sizeof oldest->address, exchange->address);
    return oldest;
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
    struct failures *failures = failures_of(exchange);
    if (failures->count >= MAX_FAILURES) {
        exchange_set_header(exchange, "Retry-After", "%d", WINDOW_S);
        answer(exchange, HTTP_TOO_MANY, "error", "too many wrong codes from this address");
        return;
    }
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
        if (++failures->count == MAX_FAILURES)
            ward_log(LOG_WARNING, "join_refused", "%d wrong codes from %s, which must now wait",
                     MAX_FAILURES, exchange->address);
        answer(exchange, HTTP_FORBIDDEN, "error", "the code is wrong, used or expired");
    }
}
