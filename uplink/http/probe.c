#include "uplink/http/check.h"
#include "uplink/http/request.h"

static bool get_token(const struct receiver_settings *receiver, struct secret *token,
                      struct error *error)
{
    CLEANUP(request_finish) struct request request = {0};
    if (!request_token(&request, receiver, error))
        return false;
    double lifetime_s;
    struct outcome outcome =
        request_read_token(&request, curl_easy_perform(request.easy), token, &lifetime_s);
    *error = outcome.cause;
    return outcome.delivery == DELIVERY_DONE;
}

/* A webhook may answer anything to an unsigned HEAD, so only these statuses tell of a fault. */
static bool would_stop_a_post(int status, enum receiver_format format)
{
    return status == 407 || (status >= 502 && status <= 504) ||
           (status == 401 && format == RECEIVER_FHIR);
}

bool receiver_probe(const struct receiver_settings *receiver, struct error *error)
{
    CLEANUP(secret_wipe) struct secret token;
    bool uses_oauth = *receiver->oauth_token_url;
    if (uses_oauth && !get_token(receiver, &token, error))
        return false;

    CLEANUP(request_finish) struct request request = {0};
    struct reply reply;
    if (!request_probe(&request, receiver, uses_oauth ? token.text : NULL, error) ||
        !request_reply(&request, curl_easy_perform(request.easy), &reply, error))
        return false;
    if (!would_stop_a_post(reply.status, receiver->format))
        return true;
    *error = reply_classify(&reply, receiver->format).cause;
    return false;
}
