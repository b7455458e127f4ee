#include "ward/settings.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <yaml.h>

#include "base/civil.h"
#include "base/decode.h"
#include "base/text.h"

enum {
    MAX_FILE_BYTES = 65536
};

/* A key with a `max` holds a whole number, and any other holds text. */
struct ward_key {
    const char *name;
    size_t offset;
    int min, max;
};

#define KEY(field) #field, offsetof(struct ward_settings, field)

static const struct ward_key KEYS[] = {
    {KEY(database)},
    {KEY(listen)},
    {KEY(port), 0, 65535},
    {KEY(url)},
    {KEY(tls_certificate_file)},
    {KEY(tls_key_file)},
    {KEY(timezone)},
    {KEY(session_h), 1, 168},
    {KEY(keep_days), 30, 36500},
    {KEY(keep_log_days), 30, 36500},
    {KEY(webhook_url)},
    {KEY(webhook_secret_file)},
    {KEY(smtp_url)},
    {KEY(smtp_login_file)},
    {KEY(mail_from)},
    {KEY(mail_nurses)},
    {KEY(mail_technicians)},
    {KEY(ca_file)},
    {KEY(start_grace_min), 0, 120},
};

static const struct ward_settings DEFAULTS = {
    .database = "/var/lib/breathd-ward/ward.db",
    .listen = "127.0.0.1",
    .port = 8643,
    .session_h = 12,       /* a long shift */
    .keep_days = 400,      /* a year, to compare a winter with the last one */
    .keep_log_days = 2200, /* six years, which audits commonly ask for */
    .start_grace_min = 20, /* a gateway tries again within 15 minutes */
};

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

bool address_is_loopback(const char *address)
{
    struct in_addr v4;
    struct in6_addr v6;
    if (inet_pton(AF_INET, address, &v4) == 1)
        return ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET;
    return inet_pton(AF_INET6, address, &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6);
}

DEFINE_AUTO(CURLU *, curl_url_cleanup)
DEFINE_AUTO(char *, curl_free)

bool url_is_loopback(const char *url)
{
    AUTO(curl_url_cleanup) CURLU *parts = curl_url();
    AUTO(curl_free) char *host = NULL;
    if (curl_url_set(parts, CURLUPART_URL, url, 0) || curl_url_get(parts, CURLUPART_HOST, &host, 0))
        return false;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           address_is_loopback(host);
}

bool ward_is_https(const struct ward_settings *settings)
{
    return starts_with(settings->url, "https://");
}

static bool set_value(struct ward_settings *settings, const struct ward_key *key, const char *value,
                      struct error *error)
{
    void *field = (char *)settings + key->offset;
    if (key->max == 0) {
        if (strpbrk(value, "\r\n") || !text_copy(field, WARD_SETTING_SIZE, value))
            return FAIL(error, "%s must be one line of under %d bytes", key->name,
                        WARD_SETTING_SIZE);
        return true;
    }
    double number;
    if (!text_to_number(value, &number) || number != floor(number) || number < key->min ||
        number > key->max)
        return FAIL(error, "%s must be a whole number from %d to %d", key->name, key->min,
                    key->max);
    *(int *)field = (int)number;
    return true;
}

static const struct ward_key *key_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (strcasecmp(KEYS[i].name, name) == 0)
            return &KEYS[i];
    return NULL;
}

/* Where the parser is: `key` waits for its value, or is NULL. */
struct key_reader {
    struct ward_settings *settings;
    const struct ward_key *key;
    bool is_in_mapping, is_given[COUNT_OF(KEYS)];
};

static bool take_scalar(struct key_reader *reader, const char *text, struct error *error)
{
    if (reader->key)
        return set_value(reader->settings, TAKE(reader->key), text, error);
    reader->key = key_named(text);
    if (!reader->key)
        return FAIL(error, "unknown key '%.40s'; see breathd-ward(8)", text);
    if (reader->is_given[reader->key - KEYS])
        return FAIL(error, "%s is given twice", reader->key->name);
    reader->is_given[reader->key - KEYS] = true;
    return true;
}

static bool take_event(struct key_reader *reader, const yaml_event_t *event, struct error *error)
{
    bool is_scalar = event->type == YAML_SCALAR_EVENT;
    if (is_scalar && reader->is_in_mapping)
        return take_scalar(reader, (const char *)event->data.scalar.value, error);
    bool is_mapping = event->type == YAML_MAPPING_START_EVENT;
    if ((is_mapping && reader->is_in_mapping) || (is_scalar && event->data.scalar.length > 0) ||
        event->type == YAML_SEQUENCE_START_EVENT || event->type == YAML_ALIAS_EVENT)
        return FAIL(error, "each line must be 'key: value', with no lists or sections");
    reader->is_in_mapping = is_mapping;
    return true;
}

static bool read_keys(const char *text, size_t size, struct ward_settings *settings,
                      struct error *error)
{
    CLEANUP(yaml_parser_delete) yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, size);
    struct key_reader reader = {settings};
    for (;;) {
        CLEANUP(yaml_event_delete) yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event))
            return FAIL(error, "line %zu: %s", parser.problem_mark.line + 1, parser.problem);
        if (event.type == YAML_STREAM_END_EVENT)
            return true;
        if (!take_event(&reader, &event, error))
            return FAIL_AT(error, "line %zu", event.start_mark.line + 1);
    }
}

static bool is_protected(const char *url)
{
    return starts_with(url, "https://") || (starts_with(url, "http://") && url_is_loopback(url));
}

static bool check_listening(struct ward_settings *settings, struct error *error)
{
    struct in6_addr address;
    if (inet_pton(AF_INET, settings->listen, &address) != 1 &&
        inet_pton(AF_INET6, settings->listen, &address) != 1)
        return FAIL(error, "listen must be an IP address, such as 127.0.0.1 or 0.0.0.0");
    bool has_tls = *settings->tls_certificate_file;
    if (has_tls != (*settings->tls_key_file != '\0'))
        return FAIL(error, "tls_certificate_file and tls_key_file must be set together");
    if (!has_tls && !address_is_loopback(settings->listen))
        return FAIL(error,
                    "listen: %s can be reached from other machines, which needs TLS; set "
                    "tls_certificate_file and tls_key_file, or keep 127.0.0.1 behind nginx",
                    settings->listen);
    if (has_tls && !ward_is_https(settings))
        return FAIL(error, "with TLS, set url to the https:// address on the certificate");

    if (!*settings->url)
        snprintf(settings->url, sizeof settings->url,
                 strchr(settings->listen, ':') ? "http://[%.45s]:%d" : "http://%.45s:%d",
                 settings->listen, settings->port);
    char *last = settings->url + strlen(settings->url) - 1;
    if (*last == '/')
        *last = '\0';
    if (!is_protected(settings->url) || strpbrk(strstr(settings->url, "//") + 2, "/?#@ \"\\"))
        return FAIL(error, "url must be https:// and a host, with no path, such as "
                           "https://ward.example.org");
    return true;
}

static bool check_notifications(const struct ward_settings *settings, struct error *error)
{
    if (*settings->webhook_url && !is_protected(settings->webhook_url))
        return FAIL(error, "webhook_url must start with https://, unless it is on this machine");
    bool has_smtp = *settings->smtp_url;
    if (has_smtp && !starts_with(settings->smtp_url, "smtp://") &&
        !starts_with(settings->smtp_url, "smtps://"))
        return FAIL(error, "smtp_url must start with smtp:// or smtps://");
    bool has_recipient = *settings->mail_nurses || *settings->mail_technicians;
    if (has_smtp != has_recipient || has_smtp != (*settings->mail_from != '\0'))
        return FAIL(error, "e-mail needs smtp_url, mail_from, and mail_nurses or mail_technicians");
    return true;
}

bool ward_settings_parse(const void *bytes, size_t size, struct ward_settings *settings,
                         struct error *error)
{
    *settings = DEFAULTS;
    size_t length;
    AUTO(free) char *text = decode_all(bytes, size, &length);
    if (!read_keys(text, length, settings, error))
        return false;
    if (*settings->database != '/')
        return FAIL(error, "database must be an absolute path");
    if (*settings->timezone && !civil_zone_exists(settings->timezone))
        return FAIL(error, "timezone: '%s' is unknown; see timedatectl list-timezones",
                    settings->timezone);
    return check_listening(settings, error) && check_notifications(settings, error);
}

bool ward_settings_load(const char *path, struct ward_settings *settings, struct error *error)
{
    const char *name = path ? path : WARD_CONFIG_PATH;
    AUTO(fclose) FILE *file = fopen(name, "re");
    if (!file && !path && errno == ENOENT)
        return ward_settings_parse("", 0, settings, error);
    if (!file)
        return FAIL(error, "%s: %m", name);
    char bytes[MAX_FILE_BYTES + 1];
    size_t size = fread(bytes, 1, sizeof bytes, file);
    if (ferror(file))
        return FAIL(error, "%s: %m", name);
    if (size > MAX_FILE_BYTES)
        return FAIL(error, "%s: longer than %d bytes", name, MAX_FILE_BYTES);
    return ward_settings_parse(bytes, size, settings, error) || FAIL_AT(error, "%s", name);
}
