/*
 * What a server's answer means. Its body may echo the patient or a secret, so a cause quotes only
 * words that are on a list here.
 */
#pragma once

#include <stddef.h>

#include "base/settings/receiver.h"
#include "uplink/http/outcome.h"
#include "uplink/http/secret.h"

enum {
    REPLY_MAX_BYTES = 512 * 1024 /* room for a FHIR server that echoes the largest Bundle */
};

struct reply {
    int status;
    double retry_after_s; /* 0 if not given */
    const char *body;     /* not terminated */
    size_t size;
    bool too_long;           /* the body is only the start */
    bool may_be_from_portal; /* it came unencrypted, and its headers are for a browser */
};

/* The answer to a message. */
struct outcome reply_classify(const struct reply *reply, enum receiver_format format);

/* The answer to a request for an OAuth2 token. When the outcome is "done", there is a token. */
struct outcome reply_read_token(const struct reply *reply, struct secret *token,
                                double *lifetime_s);
