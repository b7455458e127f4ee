#include "ward/settings.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <errno.h>
#include <libgen.h>
#include <string.h>

#include "base/text.h"
#include "config/file.h"
#include "config/table.h"

/* clang-format off */
#define IN struct ward_settings
static const struct key keys[] = {
    TEXT("database", database),
    TEXT("listen", listen),
    WHOLE("port", port, 0, 65535),
    TEXT("url", url),
    TEXT("tls_certificate_file", tls_certificate_file),
    TEXT("tls_key_file", tls_key_file),
    TEXT("client_address_header", client_address_header),
    ZONE("timezone", timezone),
    WHOLE("session_h", session_h, 1, 168),
    SWITCH("require_second_factor", require_second_factor),
    WHOLE("keep_days", keep_days, 30, 36500),
    WHOLE("keep_log_days", keep_log_days, 30, 36500),
    TEXT("backup_folder", backup_folder),
    WHOLE("keep_backups", keep_backups, 0, 400),
    TEXT("heartbeat_url", heartbeat_url),
    WHOLE("heartbeat_interval_s", heartbeat_interval_s, 1, 86400),
    TEXT("webhook_url", webhook_url),
    TEXT("webhook_secret_file", webhook_secret_file),
    TEXT("smtp_url", smtp_url),
    TEXT("smtp_login_file", smtp_login_file),
    TEXT("mail_from", mail_from),
    TEXT("mail_nurses", mail_nurses),
    TEXT("mail_technicians", mail_technicians),
    TEXT("mail_escalation", mail_escalation),
    WHOLE("remind_after_min", remind_after_min, 0, 1440),
    TEXT("service_hours", service_hours),
    TEXT("ca_file", ca_file),
    WHOLE("start_grace_min", start_grace_min, 0, 120),
    {0},
};

static const struct key root = GROUP("", keys);
/* clang-format on */

static const struct ward_settings DEFAULTS = {
    .database = "/var/lib/breathd-ward/ward.db",
    .listen = "127.0.0.1",
    .port = 8643,
    .session_h = 12,       /* a long shift */
    .keep_days = 400,      /* a year, to compare a winter with the last one */
    .keep_log_days = 2200, /* six years, which audits commonly ask for */
    .keep_backups = 7,
    .heartbeat_interval_s = 60,
    .remind_after_min = 60,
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
    if (*settings->heartbeat_url && !is_protected(settings->heartbeat_url))
        return FAIL(error, "heartbeat_url must start with https://, unless it is on this machine");
    bool has_smtp = *settings->smtp_url;
    if (has_smtp && !starts_with(settings->smtp_url, "smtp://") &&
        !starts_with(settings->smtp_url, "smtps://"))
        return FAIL(error, "smtp_url must start with smtp:// or smtps://");
    if (*settings->mail_escalation && (!has_smtp || settings->remind_after_min == 0))
        return FAIL(error, "mail_escalation needs smtp_url, and a remind_after_min above 0");
    bool has_recipient = *settings->mail_nurses || *settings->mail_technicians;
    if (has_smtp != has_recipient || has_smtp != (*settings->mail_from != '\0'))
        return FAIL(error, "e-mail needs smtp_url, mail_from, and mail_nurses or mail_technicians");
    return true;
}

bool ward_settings_parse(const void *bytes, size_t size, struct ward_settings *settings,
                         struct error *error)
{
    *settings = DEFAULTS;
    if (!schema_read(&root, settings, "", bytes, size, error))
        return false;
    if (*settings->database != '/')
        return FAIL(error, "database must be an absolute path");
    char database[WARD_SETTING_SIZE];
    text_copy(database, sizeof database, settings->database);
    if (!*settings->backup_folder)
        text_copy(settings->backup_folder, sizeof settings->backup_folder, dirname(database));
    if (*settings->backup_folder != '/')
        return FAIL(error, "backup_folder must be an absolute path");
    if (!service_hours_parse(settings->service_hours, &settings->service_week, error))
        return FAIL_AT(error, "service_hours");
    return check_listening(settings, error) && check_notifications(settings, error);
}

bool ward_settings_load(const char *path, struct ward_settings *settings, struct error *error)
{
    const char *name = path ? path : WARD_CONFIG_PATH;
    if (!path && access(name, F_OK) != 0 && errno == ENOENT)
        return ward_settings_parse("", 0, settings, error);
    CLEANUP(config_file_finish) struct config_file file = {0};
    return config_file_read(&file, name, error) &&
           (ward_settings_parse(file.bytes, file.size, settings, error) ||
            FAIL_AT(error, "%s", name));
}
