#include "uplink/http/reply.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/stats.h"
#include "base/text.h"
#include "uplink/json.h"

/* A mistaken Retry-After must not hold an alert back for longer. */
static const double LONGEST_RETRY_AFTER_S = HOUR_S;
/* For a token that comes without a lifetime. If it ends sooner, a 401 renews it. */
static const double USUAL_TOKEN_LIFETIME_S = HOUR_S;

static const struct status_meaning {
    int from, to;
    enum delivery delivery;
    const char *advice;
} STATUS_MEANINGS[] = {
    {300, 399, DELIVERY_UNAVAILABLE, "redirects are not followed, so configure the final URL"},
    {401, 401, DELIVERY_UNAVAILABLE,
     "check gateway_id, the token, the signing secret and the clock"},
    {403, 403, DELIVERY_UNAVAILABLE, "check gateway_id, and that it is allowed to post there"},
    {404, 405, DELIVERY_UNAVAILABLE, "check the URL"},
    {407, 407, DELIVERY_UNAVAILABLE, "check the proxy's login"},
    {408, 408, DELIVERY_UNAVAILABLE, "the link may be too slow"},
    {410, 410, DELIVERY_UNAVAILABLE, "that URL has been withdrawn, so ask for the new one"},
    {413, 413, DELIVERY_REJECTED, "the message is too large for it"},
    {415, 415, DELIVERY_REJECTED, "check whether it takes json or fhir"},
    {429, 429, DELIVERY_UNAVAILABLE, "it asks for fewer requests"},
    {400, 499, DELIVERY_REJECTED, "its log should say what it found wrong"},
    {500, 599, DELIVERY_UNAVAILABLE, "the fault is on the server's side"},
};

static const char *const FHIR_ISSUE_TYPES[] = {
    "invalid",   "structure",     "required",  "value",      "invariant",        "security",
    "login",     "unknown",       "expired",   "forbidden",  "processing",       "not-supported",
    "duplicate", "not-found",     "too-long",  "too-costly", "multiple-matches", "code-invalid",
    "conflict",  "business-rule", "exception", "throttled",  "transient",        NULL,
};

static const char *const OAUTH_ERRORS[] = {
    "invalid_request",
    "invalid_client",
    "invalid_grant",
    "invalid_scope",
    "unauthorized_client",
    "unsupported_grant_type",
    NULL,
};

static struct status_meaning meaning_of(int status)
{
    for (size_t i = 0; i < COUNT_OF(STATUS_MEANINGS); i++)
        if (status >= STATUS_MEANINGS[i].from && status <= STATUS_MEANINGS[i].to)
            return STATUS_MEANINGS[i];
    return (struct status_meaning){.delivery = DELIVERY_UNAVAILABLE, .advice = "check the URL"};
}

static bool is_success(int status)
{
    return status >= 200 && status <= 299;
}

static struct outcome unavailable(const struct reply *reply)
{
    return (struct outcome){
        .delivery = DELIVERY_UNAVAILABLE,
        .http_status = reply->status,
        .retry_after_s = stats_clamp(reply->retry_after_s, 0, LONGEST_RETRY_AFTER_S),
    };
}

static json_t *parse(const struct reply *reply)
{
    return reply->too_long ? NULL : json_loadb(reply->body, reply->size, 0, NULL);
}

/* Sets the cause to "WHAT STATUS (WORD); ADVICE", with the word only if it is a known one. */
static void explain(struct outcome *outcome, const char *what, int status, const char *word,
                    const char *const *known_words, const char *advice)
{
    int known = text_choice(word, known_words);
    if (known >= 0)
        error_set(&outcome->cause, "%s %d (%s); %s", what, status, known_words[known], advice);
    else
        error_set(&outcome->cause, "%s %d; %s", what, status, advice);
}

static void refuse(struct outcome *outcome, const char *what, int status,
                   const json_t *operation_outcome)
{
    struct status_meaning meaning = meaning_of(status);
    const json_t *issue = json_array_get(json_object_get(operation_outcome, "issue"), 0);
    outcome->delivery = meaning.delivery;
    explain(outcome, what, status, json_get_text(issue, "code"), FHIR_ISSUE_TYPES, meaning.advice);
}

static bool is_transaction_response(const json_t *bundle)
{
    return strcmp(json_get_text(bundle, "type"), "transaction-response") == 0;
}

/* A transaction should fail as a whole, but some servers answer 200 and fail single entries. */
static void classify_transaction(const json_t *bundle, struct outcome *outcome)
{
    const json_t *entries = json_object_get(bundle, "entry");
    if (strcmp(json_get_text(bundle, "resourceType"), "Bundle") != 0 ||
        (!is_transaction_response(bundle) && !json_array_size(entries))) {
        error_set(&outcome->cause,
                  "the receiver answered %d, but not as a FHIR server does; check that the URL is "
                  "the server's base, and that the network has no login page",
                  outcome->http_status);
        return;
    }
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *response = json_object_get(json_array_get(entries, i), "response");
        int status = (int)stats_clamp(strtol(json_get_text(response, "status"), NULL, 10), 0, 999);
        if (!is_success(status)) {
            refuse(outcome, "the receiver failed an entry of the Bundle with", status,
                   json_object_get(response, "outcome"));
            /* The URL has just proved right, so an entry that was not found is this message's. */
            if (status < 500 && status != 429)
                outcome->delivery = DELIVERY_REJECTED;
            return;
        }
    }
    outcome->delivery = DELIVERY_DONE;
}

/* "Prefer: return=minimal" asks for this. A portal wants its page shown, so never says 204. */
static bool is_minimal(const struct reply *reply)
{
    for (size_t i = 0; i < reply->size; i++)
        if (!isspace((unsigned char)reply->body[i]))
            return false;
    return !reply->too_long && (reply->status == 204 || !reply->may_be_from_portal);
}

struct outcome reply_classify(const struct reply *reply, enum receiver_format format)
{
    struct outcome outcome = unavailable(reply);
    json_auto_t *body = format == RECEIVER_FHIR ? parse(reply) : NULL;
    if (!is_success(reply->status)) {
        refuse(&outcome, "the receiver answered", reply->status, body);
    } else if (format == RECEIVER_FHIR && reply->status == 201 && !is_transaction_response(body)) {
        error_set(
            &outcome.cause,
            "the receiver answered 201, so it stored the Bundle and did not carry it out; the "
            "URL must be the server's base, with no /Bundle");
    } else if (format == RECEIVER_JSON || is_minimal(reply)) {
        outcome.delivery = DELIVERY_DONE;
    } else if (reply->too_long) {
        outcome.delivery = DELIVERY_REJECTED;
        error_set(&outcome.cause,
                  "the receiver's answer is longer than %d KiB; it should honour "
                  "'Prefer: return=minimal'",
                  REPLY_MAX_BYTES / 1024);
    } else {
        classify_transaction(body, &outcome);
    }
    return outcome;
}

static double token_lifetime_s(const json_t *grant)
{
    double lifetime_s = json_get_number(grant, "expires_in");
    /* Some servers send the number as a string. */
    if (isnan(lifetime_s) && !text_to_number(json_get_text(grant, "expires_in"), &lifetime_s))
        return USUAL_TOKEN_LIFETIME_S;
    return stats_clamp(lifetime_s, 0, DAY_S);
}

struct outcome reply_read_token(const struct reply *reply, struct secret *token, double *lifetime_s)
{
    struct outcome outcome = unavailable(reply);
    json_auto_t *grant = parse(reply);
    const char *type = json_get_text(grant, "token_type");
    const char *text = json_get_text(grant, "access_token");
    if (!is_success(reply->status)) {
        bool about_client = reply->status == 400 || reply->status == 401;
        explain(&outcome, "it answered", reply->status, json_get_text(grant, "error"), OAUTH_ERRORS,
                about_client ? "check the client's id, its secret or key, the scope and the clock"
                             : meaning_of(reply->status).advice);
    } else if ((*type && strcasecmp(type, "bearer") != 0) || !secret_is_token(text) ||
               !text_copy(token->text, sizeof token->text, text)) {
        error_set(&outcome.cause, "its answer holds no usable bearer token; check the token URL");
    } else {
        outcome.delivery = DELIVERY_DONE;
        *lifetime_s = token_lifetime_s(grant);
    }
    return outcome;
}
