#include "ward/notify/send.h"

#include <curl/curl.h>
#include <signal.h>
#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "uplink/http/reply.h"
#include "uplink/http/signature.h"
#include "ward/notify/mail.h"

enum {
    HTTP_TIMEOUT_S = 60,
    /* RFC 5321 allows a server this long to take a mail. Giving up sooner makes duplicates. */
    SMTP_ANSWER_TIMEOUT_S = 10 * MINUTE_S,
    SMTP_TIMEOUT_S = 20 * MINUTE_S,
    SMTP_LOGIN_NEEDED = 530,
    HTTP_GONE = 410,
};

DEFINE_AUTO(CURL *, curl_easy_cleanup)
DEFINE_AUTO(struct curl_slist *, curl_slist_free_all)

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is libcurl's */
static size_t discard(char *bytes, size_t size, size_t count, void *context)
{
    (void)bytes, (void)context;
    return size * count;
}

static int is_stopped(void *must_stop, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                      curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    return *(const atomic_bool *)must_stop;
}

static CURL *begin(const struct ward_settings *settings, const atomic_bool *must_stop)
{
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_PROXY, ""); /* whatever the environment says */
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, is_stopped);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, must_stop);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    if (*settings->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, secret_path(settings->ca_file).text);
    return curl;
}

/* Of a transfer that has ended. The cause has none of the server's words, and no URL. */
static int explain(CURL *curl, CURLcode code, struct error *cause)
{
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (status >= 300 && status != 354 && code != CURLE_USE_SSL_FAILED)
        error_set(cause, "the server answered %ld%s", status,
                  code == CURLE_LOGIN_DENIED ? " to the login" : "");
    else if (code == CURLE_USE_SSL_FAILED)
        error_set(cause, "the server does not offer STARTTLS");
    else
        error_set(cause, "%s", curl_easy_strerror(code));
    return (int)status;
}

static struct outcome request(CURL *curl, const char *url)
{
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)HTTP_TIMEOUT_S);
    CURLcode code = curl_easy_perform(curl);
    struct error cause;
    curl_off_t retry_after_s = 0;
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after_s);
    struct reply reply = {explain(curl, code, &cause), (double)retry_after_s, ""};
    struct outcome outcome = reply_classify(&reply, RECEIVER_JSON);
    if (reply.status == HTTP_GONE)
        outcome.delivery = DELIVERY_REJECTED;
    outcome.cause = cause;
    return outcome;
}

static void add_header(struct curl_slist **headers, const char *name, const char *value)
{
    char line[128];
    snprintf(line, sizeof line, "%s: %s", name, value);
    *headers = curl_slist_append(*headers, line);
}

static struct outcome post(CURL *curl, const struct ward_settings *settings,
                           const json_t *notification)
{
    AUTO(free) char *body = json_dumps(notification, JSON_COMPACT);
    char timestamp[24];
    snprintf(timestamp, sizeof timestamp, "%lld", (long long)time(NULL));
    struct signed_content content = {json_get_text(notification, "id"), timestamp, body,
                                     strlen(body)};
    AUTO(curl_slist_free_all) struct curl_slist *headers = NULL;
    add_header(&headers, "Content-Type", "application/json");
    add_header(&headers, "webhook-id", content.id);
    add_header(&headers, "webhook-timestamp", timestamp);
    if (*settings->webhook_secret_file) {
        struct outcome failure = {DELIVERY_UNAVAILABLE};
        CLEANUP(signing_key_wipe) struct signing_key key;
        if (!signing_key_read(settings->webhook_secret_file, &key, &failure.cause))
            return failure;
        add_header(&headers, "webhook-signature", signature_make(&key, &content).text);
    }
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    return request(curl, settings->webhook_url);
}

static bool read_login(const char *source, struct secret *login, struct error *error)
{
    return secret_read(source, login, error) &&
           (strchr(login->text, ':') || FAIL(error, "%s: must hold USER:PASSWORD", source));
}

static void use_mail_server(CURL *curl, const struct ward_settings *settings)
{
    /* libcurl greets with the URL's path, and without one with the machine's bare name. */
    struct mail_sender sender = mail_sender(settings);
    const char *path = strchr(strstr(settings->smtp_url, "//") + 2, '/');
    char url[2 * WARD_SETTING_SIZE + 1];
    snprintf(url, sizeof url, "%s%s%s", settings->smtp_url, path ? "" : "/",
             path && path[1] ? "" : sender.host);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_MAIL_FROM, sender.address);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)SMTP_TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_SERVER_RESPONSE_TIMEOUT, (long)SMTP_ANSWER_TIMEOUT_S);

    /* A relay on this machine may be spoken to in clear, so any certificate of its will do. */
    bool is_local = strncasecmp(url, "smtp:", 5) == 0 && url_is_loopback(settings->smtp_url);
    curl_easy_setopt(curl, CURLOPT_USE_SSL, is_local ? (long)CURLUSESSL_TRY : (long)CURLUSESSL_ALL);
    curl_easy_setopt(curl, CURLOPT_SSL_VERIFYPEER, is_local ? 0L : 1L);
    curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, is_local ? 0L : 2L);
}

/* A refusal of the connection, the login or the sender holds for every mail, and can be mended. */
static bool is_refused_for_good(int status, const char *detail, bool was_text_sent)
{
    return status >= 500 && status != SMTP_LOGIN_NEEDED &&
           (was_text_sent || strstr(detail, "RCPT") || strstr(detail, "DATA"));
}

static struct outcome mail(CURL *curl, const struct ward_settings *settings, const char *recipient,
                           const json_t *notification)
{
    struct outcome outcome = {DELIVERY_UNAVAILABLE};
    CLEANUP(secret_wipe) struct secret login;
    if (*settings->smtp_login_file) {
        if (!read_login(settings->smtp_login_file, &login, &outcome.cause))
            return outcome;
        curl_easy_setopt(curl, CURLOPT_USERPWD, login.text);
    }
    AUTO(fclose)
    FILE *text = fmemopen(NULL, strlen(json_get_text(notification, "text")) * 3 + 8192, "w+");
    if (!text)
        abort(); /* out of memory, as in base/memory.h */
    mail_print(text, settings, recipient, notification, time(NULL));
    rewind(text);

    AUTO(curl_slist_free_all) struct curl_slist *recipients = curl_slist_append(NULL, recipient);
    char detail[CURL_ERROR_SIZE] = "";
    use_mail_server(curl, settings);
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipients);
    curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(curl, CURLOPT_READDATA, text);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail);
    CURLcode code = curl_easy_perform(curl);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, NULL);
    int status = explain(curl, code, &outcome.cause);
    if (code == CURLE_OK)
        outcome.delivery = DELIVERY_DONE;
    else if (is_refused_for_good(status, detail, ftell(text) > 0))
        outcome.delivery = DELIVERY_REJECTED;
    return outcome;
}

bool send_prepare(const struct ward_settings *settings, struct error *error)
{
    signal(SIGPIPE, SIG_IGN);
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK)
        return FAIL(error, "libcurl could not start");
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        json_auto_t *recipients = channel_recipients(settings, channel);
        if (channel_is_set(settings, channel) && json_array_size(recipients) == 0)
            return FAIL(error, "%s has no address in it", channel_name(channel));
    }
    CLEANUP(signing_key_wipe) struct signing_key key;
    CLEANUP(secret_wipe) struct secret login;
    return (!*settings->webhook_secret_file ||
            signing_key_read(settings->webhook_secret_file, &key, error)) &&
           (!*settings->smtp_login_file || read_login(settings->smtp_login_file, &login, error)) &&
           (!*settings->ca_file || secret_check_readable(settings->ca_file, error));
}

struct outcome send_notification(const struct ward_settings *settings, const struct addressee *to,
                                 const json_t *notification, const atomic_bool *must_stop)
{
    AUTO(curl_easy_cleanup) CURL *curl = begin(settings, must_stop);
    if (*settings->ca_file) /* or the system's folder of authorities would count as well */
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    return to->channel == CHANNEL_WEBHOOK ? post(curl, settings, notification)
                                          : mail(curl, settings, to->recipient, notification);
}

void send_to_everyone(const struct ward_settings *settings, const json_t *notification,
                      const atomic_bool *must_stop, outcome_visitor *visit, void *context)
{
    for (struct addressee to = {0}; to.channel < NOTIFY_CHANNELS; to.channel++) {
        json_auto_t *recipients = channel_recipients(settings, to.channel);
        for (size_t i = 0; i < json_array_size(recipients) && !*must_stop; i++) {
            text_copy(to.recipient, sizeof to.recipient,
                      json_string_value(json_array_get(recipients, i)));
            struct outcome outcome = send_notification(settings, &to, notification, must_stop);
            visit(&to, &outcome, context);
        }
    }
}

struct outcome send_heartbeat(const struct ward_settings *settings, const atomic_bool *must_stop)
{
    AUTO(curl_easy_cleanup) CURL *curl = begin(settings, must_stop);
    return request(curl, settings->heartbeat_url);
}
