/* A server that messages are posted to. receiver_check() in uplink/http/check.h has the rules. */
#pragma once

#include <stdbool.h>

enum topic {
    TOPIC_CLINICAL,  /* about the patient: for a nurse */
    TOPIC_TECHNICAL, /* about the equipment: for a technician */
    TOPIC_SUMMARY,   /* routine measurements, which also show that the gateway is alive */
    TOPICS,
};

enum receiver_format {
    RECEIVER_JSON,
    RECEIVER_FHIR,
};

/* NULL-terminated. */
extern const char *const topic_names[];
extern const char *const receiver_format_names[];

enum {
    RECEIVER_URL_SIZE = 1024,
    RECEIVER_PATH_SIZE = 512,
    MIN_BUNDLE_ENTRIES = 3, /* the Patient, the Device and one more */
    MAX_BUNDLE_ENTRIES = 100000,
};

/*
 * Empty text means "not used". Each `_file` is a path, or "credential:NAME" for a systemd
 * credential, and is read every time it is needed.
 */
struct receiver_settings {
    char name[33];               /* names its queue and its journal lines; unique; not empty */
    char url[RECEIVER_URL_SIZE]; /* the webhook, or the FHIR server's base; not empty */
    enum receiver_format format;
    bool topics[TOPICS];    /* what it subscribes to; at least one */
    bool attach_report;     /* clinical alerts carry the HTML report */
    bool allow_http;        /* permits unencrypted http beyond loopback */
    double timeout_s;       /* for one whole request; 0.1 to 600 */
    int bundle_size;        /* the most entries in one FHIR Bundle */
    bool accept_commands;   /* its signed answers may acknowledge, rebaseline and set limits */
    double poll_interval_s; /* with those: between requests while something is open; 1 to 3600 */

    char signing_secret_file[RECEIVER_PATH_SIZE];        /* Standard Webhooks: whsec_ and base64 */
    char second_signing_secret_file[RECEIVER_PATH_SIZE]; /* signs too, during a rotation */
    char bearer_token_file[RECEIVER_PATH_SIZE];          /* not together with OAuth2 */

    char oauth_token_url[RECEIVER_URL_SIZE]; /* OAuth2 client credentials: needs an id, and a secret
                                                or a key */
    char oauth_client_id[256];
    char oauth_client_secret_file[RECEIVER_PATH_SIZE];
    char oauth_private_key_file[RECEIVER_PATH_SIZE]; /* PEM; signs a client assertion */
    char oauth_key_id[256]; /* the server's name for that key; by default its thumbprint */
    char oauth_scope[512];  /* separated by spaces */

    char ca_file[RECEIVER_PATH_SIZE]; /* PEM; trusted in place of the system's authorities */
    char client_certificate_file[RECEIVER_PATH_SIZE]; /* PEM, for mutual TLS */
    char client_key_file[RECEIVER_PATH_SIZE]; /* PEM; by default in the certificate's file */

    char proxy_url[RECEIVER_URL_SIZE];         /* http, https, socks5 or socks5h */
    char proxy_login_file[RECEIVER_PATH_SIZE]; /* holds USER:PASSWORD */
};

struct receiver_settings receiver_defaults(void);
