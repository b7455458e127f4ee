#include "uplink/http/check.h"

#include <arpa/inet.h>
#include <libgen.h>
#include <string.h>

#include "base/text.h"
#include "uplink/http/pem.h"
#include "uplink/http/request.h"

DEFINE_AUTO(CURLU *, curl_url_cleanup)

static const char *const SERVER_SCHEMES[] = {"https", "http", NULL};
static const char *const PROXY_SCHEMES[] = {"http", "https", "socks5", "socks5h", NULL};

struct url_facts {
    bool is_plain_http;
    bool is_loopback;
};

/* libcurl has put addresses in their usual form, and resolves "localhost" without asking DNS. */
static bool is_loopback(const char *host)
{
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

/* Uses the parser that will connect, so both see the same host. A URL is never quoted back. */
static bool read_url(const char *key, const char *text, const char *const *schemes,
                     struct url_facts *facts, struct error *error)
{
    AUTO(curl_url_cleanup) CURLU *url = curl_url();
    AUTO(curl_free) char *scheme = NULL;
    AUTO(curl_free) char *host = NULL;
    AUTO(curl_free) char *user = NULL;
    if (curl_url_set(url, CURLUPART_URL, text, CURLU_NON_SUPPORT_SCHEME) != CURLUE_OK ||
        curl_url_get(url, CURLUPART_SCHEME, &scheme, 0) != CURLUE_OK ||
        curl_url_get(url, CURLUPART_HOST, &host, 0) != CURLUE_OK ||
        text_choice(scheme, schemes) < 0) {
        char allowed[64];
        text_list_choices(allowed, sizeof allowed, schemes);
        return FAIL(error, "%s: not a usable URL; write SCHEME://HOST/PATH, with %s", key, allowed);
    }
    if (curl_url_get(url, CURLUPART_USER, &user, 0) == CURLUE_OK)
        return FAIL(error, "%s: holds a login; secrets belong in files of their own", key);
    *facts = (struct url_facts){strcmp(scheme, "http") == 0, is_loopback(host)};
    return true;
}

static bool check_server_url(const char *key, const char *text,
                             const struct receiver_settings *receiver, struct error *error)
{
    struct url_facts url;
    if (!read_url(key, text, SERVER_SCHEMES, &url, error))
        return false;
    bool stays_here = url.is_loopback && !*receiver->proxy_url;
    if (url.is_plain_http && !stays_here && !receiver->allow_http)
        return FAIL(error,
                    "%s: plain http would leave this machine unencrypted; use https, or set "
                    "allow_http on a network that you trust",
                    key);
    return true;
}

static bool check_urls(const struct receiver_settings *receiver, struct error *error)
{
    struct url_facts proxy;
    return check_server_url("url", receiver->url, receiver, error) &&
           (!*receiver->oauth_token_url ||
            check_server_url("oauth_token_url", receiver->oauth_token_url, receiver, error)) &&
           (!*receiver->proxy_url ||
            read_url("proxy_url", receiver->proxy_url, PROXY_SCHEMES, &proxy, error));
}

struct setting {
    const char *key, *value;
};

#define SETTING(field) ((struct setting){#field, receiver->field})

static bool check_sources(const struct receiver_settings *receiver, struct error *error)
{
    const struct setting files[] = {
        SETTING(signing_secret_file),
        SETTING(bearer_token_file),
        SETTING(ca_file),
        SETTING(oauth_client_secret_file),
        SETTING(client_key_file),
        SETTING(proxy_login_file),
        SETTING(client_certificate_file),
        SETTING(second_signing_secret_file),
        SETTING(oauth_private_key_file),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (*files[i].value && !secret_source_is_valid(files[i].value))
            return FAIL(error, "%s: give a file's absolute path, or credential:NAME", files[i].key);
    return true;
}

static bool check_combination(const struct receiver_settings *receiver, struct error *error)
{
    const struct {
        struct setting given, needed;
    } pairs[] = {
        {SETTING(oauth_token_url), SETTING(oauth_client_id)},
        {SETTING(oauth_client_id), SETTING(oauth_token_url)},
        {SETTING(oauth_client_secret_file), SETTING(oauth_token_url)},
        {SETTING(oauth_private_key_file), SETTING(oauth_token_url)},
        {SETTING(oauth_key_id), SETTING(oauth_private_key_file)},
        {SETTING(second_signing_secret_file), SETTING(signing_secret_file)},
        {SETTING(oauth_scope), SETTING(oauth_token_url)},
        {SETTING(client_key_file), SETTING(client_certificate_file)},
        {SETTING(proxy_login_file), SETTING(proxy_url)},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (*pairs[i].given.value && !*pairs[i].needed.value)
            return FAIL(error, "%s needs %s", pairs[i].given.key, pairs[i].needed.key);
    if (*receiver->bearer_token_file && *receiver->oauth_token_url)
        return FAIL(error, "bearer_token_file and oauth_token_url are both set; keep one");
    if (*receiver->oauth_token_url &&
        !*receiver->oauth_client_secret_file == !*receiver->oauth_private_key_file)
        return FAIL(error, "oauth_token_url needs oauth_client_secret_file or "
                           "oauth_private_key_file, and not both");
    return true;
}

/* Whoever acknowledges must have been told of every alert that this silences. */
static bool check_commands(const struct receiver_settings *receiver, struct error *error)
{
    if (receiver->format != RECEIVER_JSON)
        return FAIL(error, "accept_commands needs the json format");
    if (!*receiver->signing_secret_file)
        return FAIL(error, "accept_commands needs signing_secret_file");
    if (!receiver->topics[TOPIC_CLINICAL] || !receiver->topics[TOPIC_TECHNICAL])
        return FAIL(error, "accept_commands needs the topics clinical and technical");
    return true;
}

static bool check_patient(const struct identity_settings *identity, struct error *error)
{
    if (!*identity->patient_id || !*identity->patient_system)
        return FAIL(error, "the fhir format needs patient.id and patient.system");
    if (!strchr(identity->patient_system, ':') || !secret_is_token(identity->patient_system))
        return FAIL(error, "patient.system must be a URI, such as "
                           "https://example.org/patients or urn:oid:2.999.1");
    return true;
}

bool receiver_check(const struct receiver_settings *receiver,
                    const struct identity_settings *identity, struct error *error)
{
    return check_urls(receiver, error) && check_sources(receiver, error) &&
           check_combination(receiver, error) &&
           (!receiver->accept_commands || check_commands(receiver, error)) &&
           (receiver->format != RECEIVER_FHIR || check_patient(identity, error));
}

static bool check_client_certificate(const struct receiver_settings *receiver, struct error *error)
{
    const char *source = receiver->client_certificate_file;
    const char *key_source = *receiver->client_key_file ? receiver->client_key_file : source;
    AUTO(X509_free) X509 *certificate = pem_read_certificate(source, error);
    AUTO(EVP_PKEY_free) EVP_PKEY *key = certificate ? pem_read_key(key_source, error) : NULL;
    if (!key)
        return false;
    if (X509_check_private_key(certificate, key) != 1)
        return FAIL(error, "%s: not the key of the certificate in %s", key_source, source);
    return true;
}

static bool names_bundles(const char *text)
{
    AUTO(curl_url_cleanup) CURLU *url = curl_url();
    AUTO(curl_free) char *path = NULL;
    return curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK &&
           curl_url_get(url, CURLUPART_PATH, &path, 0) == CURLUE_OK &&
           strcasecmp(basename(path), "Bundle") == 0;
}

/* Earlier releases took these settings, so they must not keep a gateway from starting. */
static bool check_server_would_take(const struct receiver_settings *receiver, struct error *error)
{
    if (receiver->format == RECEIVER_FHIR && names_bundles(receiver->url))
        return FAIL(error, "url: a server only stores what is posted to /Bundle, and creates "
                           "nothing from it; give the server's base");
    if (*receiver->oauth_private_key_file && !*receiver->oauth_scope)
        return FAIL(error, "oauth_private_key_file needs oauth_scope, such as system/*.cus");
    return true;
}

bool receiver_check_files(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(X509_free) X509 *authority = NULL;
    if ((*receiver->ca_file && !(authority = pem_read_certificate(receiver->ca_file, error))) ||
        (*receiver->client_certificate_file && !check_client_certificate(receiver, error)))
        return false;
    /* Making the requests reads every other secret just as sending will. */
    CLEANUP(request_finish) struct request post = {0};
    CLEANUP(request_finish) struct request token = {0};
    return request_post(&post, receiver, NULL, "", "", error) &&
           (!*receiver->oauth_token_url || request_token(&token, receiver, error)) &&
           check_server_would_take(receiver, error);
}
