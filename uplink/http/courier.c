#include "uplink/http/courier.h"

#include <assert.h>
#include <malloc.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "uplink/http/request.h"
#include "uplink/http/transfer.h"

/* A token is dropped this long before it ends, so that it does not end on the way. */
static const double TOKEN_MARGIN_S = 60;

enum stage {
    STAGE_IDLE,
    STAGE_GETTING_TOKEN,
    STAGE_POSTING,
    STAGE_ENDED, /* the outcome waits for courier_run() */
};

struct courier {
    struct receiver_settings receiver;
    struct transfer transfer;
    struct request request;
    enum stage stage;
    char *id, *body;
    struct outcome outcome;
    struct answer answer;
    int64_t ahead_s; /* of the receiver's clock, once it has refused this attempt's time */

    char *token;
    double token_ends_s;
    bool token_is_fresh; /* it was got for this very attempt */
};

static double uptime_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (double)now.tv_sec;
}

struct courier *courier_new(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(courier_free) struct courier *courier = memory_new(1, sizeof *courier);
    courier->receiver = *receiver;
    return transfer_init(&courier->transfer, error) ? TAKE(courier) : NULL;
}

void courier_free(struct courier *courier)
{
    if (!courier)
        return;
    transfer_finish(&courier->transfer);
    request_finish(&courier->request);
    free(courier->id);
    free(courier->body);
    free(courier->answer.body);
    free(courier->token);
    free(courier);
}

int courier_fd(const struct courier *courier)
{
    return courier->transfer.epoll_fd;
}

bool courier_is_busy(const struct courier *courier)
{
    return courier->stage != STAGE_IDLE;
}

static void drop_request(struct courier *courier)
{
    transfer_stop(&courier->transfer);
    request_finish(&courier->request);
}

/* Asks for a token if one is needed, and otherwise posts the message. */
static void start_request(struct courier *courier)
{
    const struct receiver_settings *receiver = &courier->receiver;
    struct request *request = &courier->request;
    drop_request(courier);
    request->ahead_s = courier->ahead_s;
    courier->outcome = (struct outcome){.delivery = DELIVERY_UNAVAILABLE};
    struct error *cause = &courier->outcome.cause;

    bool needs_token = *receiver->oauth_token_url && !courier->token;
    bool made = needs_token ? request_token(request, receiver, cause)
                            : request_post(request, receiver, courier->token, courier->id,
                                           courier->body, cause);
    if (made && transfer_start(&courier->transfer, request->easy, cause))
        courier->stage = needs_token ? STAGE_GETTING_TOKEN : STAGE_POSTING;
    else
        courier->stage = STAGE_ENDED;
}

void courier_post(struct courier *courier, const char *message_id, const char *body)
{
    assert(!courier_is_busy(courier));
    courier->id = memory_copy_text(message_id);
    courier->body = memory_copy_text(body);
    free(courier->answer.body);
    courier->answer = (struct answer){0};
    courier->token_is_fresh = false;
    courier->ahead_s = 0;
    if (uptime_s() >= courier->token_ends_s)
        free(TAKE(courier->token));
    start_request(courier);
    transfer_wake(&courier->transfer);
}

static void after_token(struct courier *courier, CURLcode result)
{
    CLEANUP(secret_wipe) struct secret token;
    double lifetime_s = 0;
    courier->outcome = request_read_token(&courier->request, result, &token, &lifetime_s);
    if (courier->outcome.delivery != DELIVERY_DONE) {
        courier->stage = STAGE_ENDED;
        return;
    }
    courier->token = memory_copy_text(token.text);
    courier->token_ends_s = uptime_s() + lifetime_s - fmin(TOKEN_MARGIN_S, lifetime_s / 2);
    courier->token_is_fresh = true;
    start_request(courier);
}

static void keep_answer(struct courier *courier)
{
    static const char MARK[] = "\"commands\"";
    struct request *request = &courier->request;
    struct error doubt;
    if (request->received_size == 0)
        return;
    if (request_check_answer(request, &courier->receiver, courier->id, &doubt)) {
        courier->answer.body = TAKE(request->received);
        courier->answer.size = request->received_size;
    } else if (memmem(request->received, request->received_size, MARK, strlen(MARK))) {
        courier->answer.doubt = doubt;
    }
}

static void after_post(struct courier *courier, CURLcode result)
{
    struct reply reply;
    courier->stage = STAGE_ENDED;
    if (!request_reply(&courier->request, result, &reply, &courier->outcome.cause))
        return;
    courier->outcome = reply_classify(&reply, courier->receiver.format);
    if (courier->outcome.delivery == DELIVERY_DONE && courier->receiver.accept_commands)
        keep_answer(courier);

    /* A wrong clock must not keep an alert back. One more try, signed with the receiver's time. */
    if (reply.status == 401 && *courier->receiver.signing_secret_file && !courier->ahead_s) {
        courier->ahead_s = request_clock_ahead_s(&courier->request);
        if (courier->ahead_s) {
            start_request(courier);
            return;
        }
    }

    /* The token was revoked or ended early; some servers say so with 403. One more try. */
    if (courier->token && (reply.status == 401 || reply.status == 403)) {
        free(TAKE(courier->token));
        if (!courier->token_is_fresh)
            start_request(courier);
    }
}

bool courier_run(struct courier *courier, struct outcome *outcome)
{
    CURLcode result;
    if (courier->stage == STAGE_GETTING_TOKEN && transfer_run(&courier->transfer, &result))
        after_token(courier, result);
    else if (courier->stage == STAGE_POSTING && transfer_run(&courier->transfer, &result))
        after_post(courier, result);
    if (courier->stage != STAGE_ENDED)
        return false;

    *outcome = courier->outcome;
    drop_request(courier);
    free(TAKE(courier->id));
    free(TAKE(courier->body));
    courier->stage = STAGE_IDLE;
    malloc_trim(0); /* TLS leaves the heap full of holes, and the next message is hours away */
    return true;
}

const struct answer *courier_answer(const struct courier *courier)
{
    return &courier->answer;
}
