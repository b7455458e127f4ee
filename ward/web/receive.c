#include "ward/web/receive.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "uplink/http/join.h"
#include "ward/log.h"
#include "ward/store/commands.h"
#include "ward/store/gateways.h"
#include "ward/store/intake.h"
#include "ward/store/losses.h"
#include "ward/store/older_gateways.h"
#include "ward/store/service.h"

static void note_loss(const struct exchange *exchange, enum loss_cause cause, const char *detail)
{
    losses_note(exchange->db, &(struct loss){exchange->operand, cause, detail, exchange->address,
                                             .last_s = exchange->now_s});
}

/* A poll repeats the last message's sequence, and says nothing of the patient. */
static int64_t sequence_of_news(const json_t *root)
{
    return strcmp(json_get_text(root, "type"), "poll") == 0 ? 0 : incoming_count(root, "sequence");
}

static void note_missing(const struct exchange *exchange, enum loss_cause cause, const char *detail,
                         const json_t *root)
{
    losses_note(exchange->db,
                &(struct loss){exchange->operand, cause, detail, exchange->address,
                               .last_s = exchange->now_s, .sequence = sequence_of_news(root)});
}

static void note_wrong_clock(const struct exchange *exchange, double ahead_s)
{
    char detail[80];
    snprintf(detail, sizeof detail, "it is %.0f min %s the ward's", fabs(ahead_s) / MINUTE_S,
             ahead_s > 0 ? "ahead of" : "behind");
    note_loss(exchange, LOSS_CLOCK, detail);
}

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

/* The status of a refusal, or 0. */
static int read_message(const struct exchange *exchange, json_t *root, const char *signed_id,
                        struct incoming *message, struct error *error)
{
    if (!json_is_object(root)) {
        error_set(error, "the body is not a JSON object");
        return HTTP_BAD_REQUEST;
    }
    if (!incoming_read(root, exchange->now_s, message, error))
        return HTTP_UNPROCESSABLE;
    if (strcmp(message->gateway, exchange->operand) != 0) {
        error_set(
            error,
            "the message names another gateway; gateway_id must be the one that was enrolled");
        return HTTP_FORBIDDEN;
    }
    if (strcmp(message->id, signed_id) != 0) {
        error_set(error, "webhook-id is not the message's id");
        return HTTP_UNPROCESSABLE;
    }
    return 0;
}

static void note_taken(const struct exchange *exchange, const struct incoming *message)
{
    struct store *db = exchange->db;
    gateway_note_heard(db, message->gateway, exchange->now_s);
    losses_note_taken(db, message->gateway, message->sequence);
    losses_end_refusals(db, message->gateway, sequence_of_news(message->root));
    if (incoming_has_type(message, "slot_summary"))
        losses_end_by_summary(db, message->gateway, message->time_s);
}

/* For a request that is no replay. One that was signed with the ward's time has the header. */
static void judge_clock(const struct exchange *exchange, bool is_timely, double signed_s)
{
    double ahead_s = signed_s - (double)exchange->now_s;
    if (is_timely &&
        !text_to_number(json_get_text(exchange->headers, CLOCK_AHEAD_HEADER), &ahead_s))
        losses_end(exchange->db, exchange->operand, LOSS_CLOCK);
    else
        note_wrong_clock(exchange, ahead_s);
}

/*
 * A replay gets no command, and is no sign that the gateway is alive or well. One that is still in
 * time may be the gateway's own second try, so its message is taken, which is harmless twice.
 * From a wrong clock, news of the patient is taken all the same. A gateway that can then signs the
 * rest again with the ward's time.
 */
static void receive_signed(struct exchange *exchange, const struct signing_key *key,
                           const struct signed_content *content, double signed_s)
{
    struct store *db = exchange->db;
    const char *gateway = exchange->operand;
    json_auto_t *root = json_loadb(exchange->body, exchange->body_size, 0, NULL);
    struct incoming message = {0};
    struct error fault, late;
    int refusal = read_message(exchange, root, content->id, &message, &fault);
    bool is_timely = signature_check_time(signed_s, exchange->now_s, &late);
    bool is_first = losses_note_signature(db, signature_make(key, content).text, (int64_t)signed_s,
                                          exchange->now_s);
    bool is_ahead_of_all =
        losses_note_signed(db, gateway, (int64_t)signed_s, refusal ? 0 : message.sequence);
    /* Only signatures of the past are forgotten. */
    bool is_new = is_first && (is_timely || signed_s > (double)exchange->now_s || is_ahead_of_all);
    exchange->is_from_gateway = is_new || is_timely;

    if (is_new)
        judge_clock(exchange, is_timely, signed_s);
    else if (!is_timely && !(losses_certain_of(db, gateway) & (1U << LOSS_CLOCK)))
        note_loss(exchange, LOSS_OLD_SIGNATURE, "");

    if (!is_timely && (!is_new || refusal || strcmp(message.topic, "clinical") != 0)) {
        refuse(exchange, HTTP_UNAUTHORIZED, gateway, late.text);
    } else if (refusal) {
        if (is_new)
            note_missing(exchange, LOSS_UNREADABLE, fault.text, root);
        refuse(exchange, refusal, gateway, fault.text);
    } else {
        older_gateways_fill_in(&message);
        intake_take(db, &message);
        if (is_new)
            note_taken(exchange, &message);
        if (is_new && is_timely)
            answer_with_commands(exchange, key, *content);
        else
            exchange->status = HTTP_NO_CONTENT;
    }
}

void receive_message(struct exchange *exchange)
{
    const char *gateway = exchange->operand;
    struct signed_content content = {json_get_text(exchange->headers, "webhook-id"),
                                     json_get_text(exchange->headers, "webhook-timestamp"),
                                     exchange->body, exchange->body_size};
    CLEANUP(signing_key_wipe) struct signing_key key;
    struct error error;
    double signed_s;
    if (!gateway_key(exchange->db, gateway, &key)) {
        if (gateway_id_is_valid(gateway))
            note_loss(exchange,
                      gateway_exists(exchange->db, gateway) ? LOSS_REVOKED : LOSS_UNKNOWN_GATEWAY,
                      "");
        refuse(exchange, HTTP_UNAUTHORIZED, "a gateway", "it is not enrolled, or was revoked");
    } else if (!signature_check(&key, &content,
                                json_get_text(exchange->headers, "webhook-signature"), &signed_s,
                                &error)) {
        note_loss(exchange, LOSS_WRONG_SECRET, "");
        refuse(exchange, HTTP_UNAUTHORIZED, gateway, error.text);
    } else {
        receive_signed(exchange, &key, &content, signed_s);
    }
}

void receive_note_not_stored(const struct exchange *exchange)
{
    if (!exchange->is_from_gateway)
        return;
    struct error ignored; /* a ward that cannot store even this shows no page */
    json_auto_t *root = json_loadb(exchange->body, exchange->body_size, 0, NULL);
    store_begin(exchange->db);
    note_missing(exchange, LOSS_NOT_STORED, "", root);
    if (store_commit(exchange->db, &ignored) != STORE_OK)
        service_note_failure();
}
