#include "uplink/http/request.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "uplink/http/assertion.h"
#include "uplink/http/failure.h"
#include "uplink/http/signing.h"

static size_t receive(const char *bytes, size_t one, size_t size, void *context)
{
    (void)one;
    struct request *request = context;
    if (size > REPLY_MAX_BYTES - request->received_size) {
        request->too_long = true;
        return 0; /* ends the transfer */
    }
    request->received = memory_resize(request->received, request->received_size + size + 1, 1);
    memcpy(request->received + request->received_size, bytes, size);
    request->received_size += size;
    return size;
}

/* Release it with free(). */
static char *joined(const char *start, const char *middle, const char *end)
{
    size_t size = strlen(start) + strlen(middle) + strlen(end) + 1;
    char *text = memory_new(size, 1);
    snprintf(text, size, "%s%s%s", start, middle, end);
    return text;
}

static void add_header(struct request *request, const char *start, const char *rest)
{
    AUTO(free) char *line = joined(start, rest, "");
    request->headers = curl_slist_append(request->headers, line);
    curl_easy_setopt(request->easy, CURLOPT_HTTPHEADER, request->headers);
}

/* Sets the option to NAME:PASSWORD, with each part URL-encoded. */
static void use_login(CURL *easy, CURLoption option, const char *name, const char *password)
{
    AUTO(curl_free) char *encoded_name = curl_easy_escape(easy, name, 0);
    AUTO(curl_free) char *encoded_password = curl_easy_escape(easy, password, 0);
    AUTO(free) char *login = joined(encoded_name, ":", encoded_password);
    curl_easy_setopt(easy, option, login);
}

static bool use_file(CURL *easy, CURLoption option, const char *source, struct error *error)
{
    if (!*source)
        return true;
    if (!secret_check_readable(source, error))
        return false;
    curl_easy_setopt(easy, option, secret_path(source).text);
    return true;
}

static bool use_tls(CURL *easy, const struct receiver_settings *receiver, struct error *error)
{
    curl_easy_setopt(easy, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(easy, CURLOPT_KEYPASSWD, ""); /* or OpenSSL would ask at the terminal */

    /* The bundle is parsed whole, into megabytes; the directory gives just the one certificate. */
    const char *directory = NULL;
    if (curl_easy_getinfo(easy, CURLINFO_CAPATH, &directory) == CURLE_OK && directory) {
        curl_easy_setopt(easy, CURLOPT_CAINFO, NULL);
        curl_easy_setopt(easy, CURLOPT_PROXY_CAINFO, NULL);
    }
    return use_file(easy, CURLOPT_CAINFO, receiver->ca_file, error) &&
           use_file(easy, CURLOPT_PROXY_CAINFO, receiver->ca_file, error) &&
           use_file(easy, CURLOPT_SSLCERT, receiver->client_certificate_file, error) &&
           use_file(easy, CURLOPT_SSLKEY, receiver->client_key_file, error);
}

static bool use_proxy(CURL *easy, const struct receiver_settings *receiver, struct error *error)
{
    /* Setting both, even to nothing, keeps libcurl from looking in the environment. */
    curl_easy_setopt(easy, CURLOPT_PROXY, receiver->proxy_url);
    curl_easy_setopt(easy, CURLOPT_NOPROXY, "");
    if (!*receiver->proxy_login_file)
        return true;

    CLEANUP(secret_wipe) struct secret login;
    if (!secret_read(receiver->proxy_login_file, &login, error))
        return false;
    char *colon = strchr(login.text, ':');
    if (!colon)
        return FAIL(error, "%s: it should hold USER:PASSWORD", receiver->proxy_login_file);
    *colon = '\0';
    use_login(easy, CURLOPT_PROXYUSERPWD, login.text, colon + 1); /* libcurl decodes this one */
    return true;
}

/* libcurl's defaults do the rest: it verifies certificate and name, and follows no redirect. */
static bool begin(struct request *request, const struct receiver_settings *receiver,
                  const char *url, struct error *error)
{
    CURL *easy = request->easy = curl_easy_init();
    if (!easy)
        return FAIL(error, "libcurl cannot start");
    curl_easy_setopt(easy, CURLOPT_URL, url);
    curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    curl_easy_setopt(easy, CURLOPT_USERAGENT, "breathd/" BREATHD_VERSION);
    curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, lround(receiver->timeout_s * 1000));
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    /* Or a timeout would wait for a stalled DNS thread. Left alone, that thread frees itself. */
    curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, request->detail);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, request);
    add_header(request, "Expect:", ""); /* saves a second's wait on servers that ignore it */
    return use_tls(easy, receiver, error) && use_proxy(easy, receiver, error);
}

/* Either way gives the form's fields that say who the client is. Release them with free(). */
static char *use_client_secret(CURL *easy, const struct receiver_settings *receiver,
                               struct error *error)
{
    CLEANUP(secret_wipe) struct secret secret;
    if (!secret_read(receiver->oauth_client_secret_file, &secret, error))
        return NULL;
    /* RFC 6749, 2.3.1: every server takes Basic authentication, with both parts URL-encoded. */
    use_login(easy, CURLOPT_USERPWD, receiver->oauth_client_id, secret.text);
    return memory_copy_text("");
}

static char *use_client_key(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(free) char *assertion = assertion_make(receiver, time(NULL), error);
    if (!assertion)
        return NULL;
    return joined("&client_assertion_type=urn%3Aietf%3Aparams%3Aoauth%3Aclient-assertion-type"
                  "%3Ajwt-bearer",
                  "&client_assertion=", assertion);
}

bool request_token(struct request *request, const struct receiver_settings *receiver,
                   struct error *error)
{
    if (!begin(request, receiver, receiver->oauth_token_url, error))
        return false;
    AUTO(free)
    char *client = *receiver->oauth_private_key_file
                       ? use_client_key(receiver, error)
                       : use_client_secret(request->easy, receiver, error);
    if (!client)
        return false;
    AUTO(curl_free) char *scope = curl_easy_escape(request->easy, receiver->oauth_scope, 0);
    AUTO(free)
    char *grant = joined("grant_type=client_credentials", *scope ? "&scope=" : "", scope);
    AUTO(free) char *form = joined(grant, client, "");
    curl_easy_setopt(request->easy, CURLOPT_COPYPOSTFIELDS, form);
    add_header(request, "Accept: ", "application/json");
    return true;
}

static bool begin_at_receiver(struct request *request, const struct receiver_settings *receiver,
                              const char *oauth_token, struct error *error)
{
    if (!begin(request, receiver, receiver->url, error))
        return false;
    /* A private authority alone vouches for the receiver. Token server and proxy may be public. */
    if (*receiver->ca_file)
        curl_easy_setopt(request->easy, CURLOPT_CAPATH, NULL);

    CLEANUP(secret_wipe) struct secret fixed;
    const char *token = oauth_token;
    if (*receiver->bearer_token_file) {
        if (!secret_read_token(receiver->bearer_token_file, &fixed, error))
            return false;
        token = fixed.text;
    }
    if (token)
        add_header(request, "Authorization: Bearer ", token);
    return true;
}

static bool sign(struct request *request, const struct receiver_settings *receiver, const char *id,
                 const char *body, struct error *error)
{
    snprintf(request->timestamp, sizeof request->timestamp, "%" PRId64,
             (int64_t)time(NULL) - request->ahead_s);
    if (request->ahead_s) {
        char ahead[24];
        snprintf(ahead, sizeof ahead, "%" PRId64, request->ahead_s);
        add_header(request, CLOCK_AHEAD_HEADER ": ", ahead);
    }
    add_header(request, "webhook-id: ", id);
    add_header(request, "webhook-timestamp: ", request->timestamp);
    struct signed_content content = {id, request->timestamp, body, strlen(body)};
    struct signatures signatures;
    if (!signing_sign_request(receiver, &content, &signatures, error))
        return false;
    if (*signatures.text)
        add_header(request, "webhook-signature: ", signatures.text);
    return true;
}

bool request_post(struct request *request, const struct receiver_settings *receiver,
                  const char *oauth_token, const char *id, const char *body, struct error *error)
{
    if (!begin_at_receiver(request, receiver, oauth_token, error))
        return false;
    if (receiver->format == RECEIVER_FHIR) {
        add_header(request, "Content-Type: ", "application/fhir+json; charset=utf-8");
        add_header(request, "Accept: ", "application/fhir+json");
        add_header(request, "Prefer: ", "return=minimal");
    } else {
        add_header(request, "Content-Type: ", "application/json");
    }
    curl_easy_setopt(request->easy, CURLOPT_POSTFIELDS, body);
    return sign(request, receiver, id, body, error);
}

bool request_probe(struct request *request, const struct receiver_settings *receiver,
                   const char *oauth_token, struct error *error)
{
    if (!begin_at_receiver(request, receiver, oauth_token, error))
        return false;
    curl_easy_setopt(request->easy, CURLOPT_NOBODY, 1L);
    return true;
}

/* The first header of that name in the answer, or "". It lasts until the next is asked for. */
static const char *answer_header(const struct request *request, const char *name)
{
    struct curl_header *header;
    return curl_easy_header(request->easy, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK
               ? header->value
               : "";
}

int64_t request_clock_ahead_s(const struct request *request)
{
    int64_t theirs_s = curl_getdate(answer_header(request, "Date"), NULL);
    struct error ignored;
    if (theirs_s < 0 || signature_check_time(strtod(request->timestamp, NULL), theirs_s, &ignored))
        return 0;
    return (int64_t)time(NULL) - theirs_s;
}

/* A captive portal cannot answer over verified TLS. Over plain http it answers as to a browser. */
static bool may_be_from_portal(const struct request *request)
{
    const char *scheme = NULL;
    curl_easy_getinfo(request->easy, CURLINFO_SCHEME, &scheme);
    return !(scheme && strcasecmp(scheme, "https") == 0) &&
           (strcasestr(answer_header(request, "Content-Type"), "html") ||
            *answer_header(request, "Refresh"));
}

bool request_reply(const struct request *request, CURLcode result, struct reply *reply,
                   struct error *error)
{
    long status = 0;
    curl_off_t retry_after_s = 0;
    curl_easy_getinfo(request->easy, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(request->easy, CURLINFO_RETRY_AFTER, &retry_after_s);
    /* A server that refuses may hang up before it has read everything; the refusal stands. */
    if (result != CURLE_OK && !request->too_long && status < 300) {
        failure_explain(request->easy, result, request->detail, error);
        return false;
    }
    *reply = (struct reply){
        .status = (int)status,
        .retry_after_s = (double)retry_after_s,
        .body = request->received ? request->received : "",
        .size = request->received_size,
        .too_long = request->too_long,
        .may_be_from_portal = may_be_from_portal(request),
    };
    return true;
}

bool request_check_answer(const struct request *request, const struct receiver_settings *receiver,
                          const char *id, struct error *error)
{
    struct signed_content content = {id, request->timestamp, request->received,
                                     request->received_size};
    return signing_check_answer(receiver, &content, answer_header(request, "webhook-signature"),
                                error);
}

struct outcome request_read_token(const struct request *request, CURLcode result,
                                  struct secret *token, double *lifetime_s)
{
    struct outcome outcome = {.delivery = DELIVERY_UNAVAILABLE};
    struct reply reply;
    if (request_reply(request, result, &reply, &outcome.cause))
        outcome = reply_read_token(&reply, token, lifetime_s);
    if (outcome.delivery != DELIVERY_DONE)
        error_prefix(&outcome.cause, "no token from the OAuth2 server");
    return outcome;
}

void request_finish(struct request *request)
{
    curl_easy_cleanup(request->easy);
    curl_slist_free_all(request->headers);
    free(request->received);
    *request = (struct request){0};
}
