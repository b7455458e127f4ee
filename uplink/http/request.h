/* One HTTP exchange, as a libcurl handle that is ready to run. Secrets are read as it is made. */
#pragma once

#include <curl/curl.h>

#include "uplink/http/reply.h"

DEFINE_AUTO(char *, curl_free)

/* Start it zeroed, and do not move it once made. */
struct request {
    CURL *easy;
    struct curl_slist *headers;
    int64_t ahead_s;    /* set it before request_post(), to sign with a time so much earlier */
    char timestamp[24]; /* as it was signed */
    char *received;
    size_t received_size;
    bool too_long;
    char detail[CURL_ERROR_SIZE];
};

/* Asks for an OAuth2 token. */
MUST_CHECK bool request_token(struct request *request, const struct receiver_settings *receiver,
                              struct error *error);

/* Posts a message. `oauth_token` may be NULL. `body` must outlive the request. */
MUST_CHECK bool request_post(struct request *request, const struct receiver_settings *receiver,
                             const char *oauth_token, const char *id, const char *body,
                             struct error *error);

/* A HEAD request, over the connection and with the token that a message would have. */
MUST_CHECK bool request_probe(struct request *request, const struct receiver_settings *receiver,
                              const char *oauth_token, struct error *error);

/* After the transfer: the answer, whose body the request still owns, or why there is none. */
MUST_CHECK bool request_reply(const struct request *request, CURLcode result, struct reply *reply,
                              struct error *error);

/* After a transfer: how far this clock is ahead of the answer's Date. 0 if a signature allows it.
 */
int64_t request_clock_ahead_s(const struct request *request);

/* After a transfer of request_post() that brought a body: whether the receiver signed that. */
MUST_CHECK bool request_check_answer(const struct request *request,
                                     const struct receiver_settings *receiver, const char *id,
                                     struct error *error);

/* After the transfer of request_token(): as reply_read_token(), also when there was no answer. */
struct outcome request_read_token(const struct request *request, CURLcode result,
                                  struct secret *token, double *lifetime_s);

/* Leaves it zeroed. Needed also after a failure to make it. */
void request_finish(struct request *request);
