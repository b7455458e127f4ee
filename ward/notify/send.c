#include "ward/notify/send.h"

#include <curl/curl.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "uplink/http/secret.h"
#include "uplink/http/signature.h"

/* A server that hangs holds up the other channels, and stopping the ward, for this long. */
enum {
    TIMEOUT_S = 20
};

DEFINE_AUTO(CURL *, curl_easy_cleanup)
DEFINE_AUTO(struct curl_slist *, curl_slist_free_all)

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is libcurl's */
static size_t discard(char *bytes, size_t size, size_t count, void *context)
{
    (void)bytes, (void)context;
    return size * count;
}

static bool perform(CURL *curl, const struct ward_settings *settings, const char *url,
                    struct error *error)
{
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROXY, ""); /* whatever the environment says */
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    if (*settings->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, secret_path(settings->ca_file).text);
    CURLcode code = curl_easy_perform(curl);
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (status >= 300)
        return FAIL(error, "the server answered %ld", status);
    return code == CURLE_OK || FAIL(error, "%s", curl_easy_strerror(code));
}

static void add_header(struct curl_slist **headers, const char *name, const char *value)
{
    char line[128];
    snprintf(line, sizeof line, "%s: %s", name, value);
    *headers = curl_slist_append(*headers, line);
}

static bool post(CURL *curl, const struct ward_settings *settings, const json_t *notification,
                 int64_t now_s, struct error *error)
{
    AUTO(free) char *body = json_dumps(notification, JSON_COMPACT);
    char timestamp[24];
    snprintf(timestamp, sizeof timestamp, "%lld", (long long)now_s);
    struct signed_content content = {json_get_text(notification, "id"), timestamp, body,
                                     strlen(body)};
    AUTO(curl_slist_free_all) struct curl_slist *headers = NULL;
    add_header(&headers, "Content-Type", "application/json");
    add_header(&headers, "webhook-id", content.id);
    add_header(&headers, "webhook-timestamp", timestamp);
    if (*settings->webhook_secret_file) {
        CLEANUP(signing_key_wipe) struct signing_key key;
        if (!signing_key_read(settings->webhook_secret_file, &key, error))
            return false;
        add_header(&headers, "webhook-signature", signature_make(&key, &content).text);
    }
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    return perform(curl, settings, settings->webhook_url, error);
}

static void print_mail(FILE *out, const struct ward_settings *settings,
                       const struct curl_slist *recipients, const json_t *notification,
                       int64_t now_s)
{
    char date[40];
    struct tm utc;
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", gmtime_r(&(time_t){now_s}, &utc));
    fprintf(out, "Date: %s\r\nFrom: %s\r\nTo: ", date, settings->mail_from);
    for (const struct curl_slist *to = recipients; to; to = to->next)
        fprintf(out, "%s%s", to->data, to->next ? ", " : "\r\n");
    fprintf(out,
            "Subject: %s\r\nMessage-ID: <%s@breathd-ward>\r\nAuto-Submitted: auto-generated\r\n"
            "MIME-Version: 1.0\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n",
            json_get_text(notification, "subject"), json_get_text(notification, "id"));
    for (const char *at = json_get_text(notification, "text"); *at; at++) {
        if (*at == '\n')
            fputc('\r', out);
        fputc(*at, out);
    }
    fputs("\r\nSign in to see whom this is about. breathd is not an emergency alarm.\r\n", out);
}

static bool read_login(const char *source, struct secret *login, struct error *error)
{
    return secret_read(source, login, error) &&
           (strchr(login->text, ':') || FAIL(error, "%s: must hold USER:PASSWORD", source));
}

static bool mail(CURL *curl, const struct ward_settings *settings, const char *addresses,
                 const json_t *notification, int64_t now_s, struct error *error)
{
    AUTO(curl_slist_free_all) struct curl_slist *recipients = NULL;
    AUTO(free) char *list = memory_copy_text(addresses);
    char *rest;
    for (const char *to = strtok_r(list, ",; ", &rest); to; to = strtok_r(NULL, ",; ", &rest))
        recipients = curl_slist_append(recipients, to);

    CLEANUP(secret_wipe) struct secret login;
    if (*settings->smtp_login_file) {
        if (!read_login(settings->smtp_login_file, &login, error))
            return false;
        curl_easy_setopt(curl, CURLOPT_USERPWD, login.text);
    }
    AUTO(fclose)
    FILE *text = fmemopen(NULL, strlen(json_get_text(notification, "text")) * 2 + 4096, "w+");
    if (!text)
        return FAIL(error, "%m");
    print_mail(text, settings, recipients, notification, now_s);
    rewind(text);
    curl_easy_setopt(curl, CURLOPT_USE_SSL,
                     url_is_loopback(settings->smtp_url) ? (long)CURLUSESSL_NONE
                                                         : (long)CURLUSESSL_ALL);
    curl_easy_setopt(curl, CURLOPT_MAIL_FROM, settings->mail_from);
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipients);
    curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(curl, CURLOPT_READDATA, text);
    return perform(curl, settings, settings->smtp_url, error);
}

bool notify_check_secrets(const struct ward_settings *settings, struct error *error)
{
    CLEANUP(signing_key_wipe) struct signing_key key;
    CLEANUP(secret_wipe) struct secret login;
    return (!*settings->webhook_secret_file ||
            signing_key_read(settings->webhook_secret_file, &key, error)) &&
           (!*settings->smtp_login_file || read_login(settings->smtp_login_file, &login, error)) &&
           (!*settings->ca_file || secret_check_readable(settings->ca_file, error));
}

bool notify_send(const struct ward_settings *settings, enum notify_channel channel,
                 const json_t *notification, int64_t now_s, struct error *error)
{
    AUTO(curl_easy_cleanup) CURL *curl = curl_easy_init();
    if (channel == CHANNEL_WEBHOOK)
        return post(curl, settings, notification, now_s, error) || FAIL_AT(error, "webhook_url");
    return mail(curl, settings, notify_destination(settings, channel), notification, now_s,
                error) ||
           FAIL_AT(error, "smtp_url");
}
