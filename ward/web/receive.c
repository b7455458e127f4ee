#include "ward/web/receive.h"

#include <string.h>

#include "base/civil.h"
#include "ward/log.h"
#include "ward/store/commands.h"
#include "ward/store/gateways.h"
#include "ward/store/intake.h"
#include "ward/store/older_gateways.h"

/* Anyone can cause a refusal, so the journal gets at most one a minute. */
static void refuse(struct exchange *exchange, int status, const char *gateway, const char *why)
{
    static int64_t logged_s;
    if (llabs(exchange->now_s - logged_s) >= MINUTE_S) {
        logged_s = exchange->now_s;
        ward_log(LOG_WARNING, "message_refused", "from %s at %s: %s", gateway, exchange->address,
                 why);
    }
    exchange->status = status;
    exchange_set_header(exchange, "Content-Type", "text/plain; charset=utf-8");
    fprintf(exchange->out, "%s\n",
            status == HTTP_UNAUTHORIZED ? "unknown gateway, wrong secret or wrong clock" : why);
}

static void answer_with_commands(struct exchange *exchange, const struct signing_key *key,
                                 struct signed_content content)
{
    json_auto_t *commands = commands_pending(exchange->db, exchange->operand, exchange->now_s);
    if (json_array_size(commands) == 0) {
        exchange->status = HTTP_NO_CONTENT;
        return;
    }
    json_auto_t *answer = json_pack("{sO}", "commands", commands);
    AUTO(free) char *body = json_dumps(answer, JSON_COMPACT | JSON_DIGITS);
    content.body = body;
    content.body_size = strlen(body);
    exchange_set_header(exchange, "Content-Type", "application/json");
    exchange_set_header(exchange, "webhook-signature", "%s",
                        signature_make_for_answer(key, &content).text);
    fputs(body, exchange->out);
}

static bool take_message(struct exchange *exchange, const char *signed_id)
{
    const char *gateway = exchange->operand;
    json_auto_t *root = json_loadb(exchange->body, exchange->body_size, 0, NULL);
    struct incoming message;
    struct error error;
    if (!json_is_object(root)) {
        refuse(exchange, HTTP_BAD_REQUEST, gateway, "the body is not a JSON object");
    } else if (!incoming_read(root, exchange->now_s, &message, &error)) {
        refuse(exchange, HTTP_UNPROCESSABLE, gateway, error.text);
    } else if (strcmp(message.gateway, gateway) != 0) {
        refuse(exchange, HTTP_FORBIDDEN, gateway,
               "the message names another gateway; gateway_id must be the one that was enrolled");
    } else if (strcmp(message.id, signed_id) != 0) {
        refuse(exchange, HTTP_UNPROCESSABLE, gateway, "webhook-id is not the message's id");
    } else {
        older_gateways_fill_in(&message);
        intake_take(exchange->db, &message);
        gateway_note_heard(exchange->db, gateway, exchange->now_s);
        return true;
    }
    return false;
}

void receive_message(struct exchange *exchange)
{
    struct signed_content content = {json_get_text(exchange->headers, "webhook-id"),
                                     json_get_text(exchange->headers, "webhook-timestamp"),
                                     exchange->body, exchange->body_size};
    CLEANUP(signing_key_wipe) struct signing_key key;
    struct error error;
    if (!gateway_key(exchange->db, exchange->operand, &key))
        refuse(exchange, HTTP_UNAUTHORIZED, "a gateway", "it is not enrolled, or was revoked");
    else if (!signature_verify(&key, &content,
                               json_get_text(exchange->headers, "webhook-signature"),
                               exchange->now_s, &error))
        refuse(exchange, HTTP_UNAUTHORIZED, exchange->operand, error.text);
    else if (take_message(exchange, content.id))
        answer_with_commands(exchange, &key, content);
}
