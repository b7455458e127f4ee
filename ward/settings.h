/* The ward's config file: YAML, with one "key: value" a line. breathd-ward(8) lists the keys. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "ward/service_hours.h"

#define WARD_CONFIG_PATH "/etc/breathd-ward/ward.yaml"

enum {
    WARD_SETTING_SIZE = 512
};

/* A text that is not set is empty. */
struct ward_settings {
    char database[WARD_SETTING_SIZE];
    char listen[WARD_SETTING_SIZE]; /* an IPv4 or IPv6 address */
    int port;                       /* 0 takes any that is free */
    char url[WARD_SETTING_SIZE];    /* as nurses and gateways reach it; no slash at the end */
    char tls_certificate_file[WARD_SETTING_SIZE], tls_key_file[WARD_SETTING_SIZE];
    char timezone[WARD_SETTING_SIZE];
    int session_h;
    bool require_second_factor;
    int keep_days, keep_log_days;
    char client_address_header[WARD_SETTING_SIZE]; /* that the proxy sets */
    char backup_folder[WARD_SETTING_SIZE];
    int keep_backups;
    char heartbeat_url[WARD_SETTING_SIZE];
    int heartbeat_interval_s;

    char webhook_url[WARD_SETTING_SIZE], webhook_secret_file[WARD_SETTING_SIZE];
    char smtp_url[WARD_SETTING_SIZE], smtp_login_file[WARD_SETTING_SIZE];
    char mail_from[WARD_SETTING_SIZE];
    char mail_nurses[WARD_SETTING_SIZE], mail_technicians[WARD_SETTING_SIZE];
    char mail_escalation[WARD_SETTING_SIZE];
    int remind_after_min; /* 0 for no reminders */
    char service_hours[WARD_SETTING_SIZE];
    struct service_hours service_week; /* those, as they were read */
    char ca_file[WARD_SETTING_SIZE];
    int start_grace_min; /* after a start, before overdue gateways are passed on */
};

/* With NULL for `path` it reads WARD_CONFIG_PATH, or gives the defaults if that does not exist. */
MUST_CHECK bool ward_settings_load(const char *path, struct ward_settings *settings,
                                   struct error *error);

/* The same from a file's bytes. An error starts with the line. */
MUST_CHECK bool ward_settings_parse(const void *bytes, size_t size, struct ward_settings *settings,
                                    struct error *error);

/* Whether it is an address of this machine that no other machine can reach. */
bool address_is_loopback(const char *address);

/* Whether the URL's host is such an address, or localhost. */
bool url_is_loopback(const char *url);

/* Whether browsers reach the ward over TLS, its own or a proxy's. */
bool ward_is_https(const struct ward_settings *settings);
