/*
 * The signed JWT with which an OAuth2 client proves who it is, as SMART Backend Services asks
 * (RFC 7523). It is RS384 with an RSA key, and ES384 with a P-384 key.
 */
#pragma once

#include "base/error.h"
#include "base/settings/receiver.h"
#include "uplink/json.h"

/* One for a single request to the token server. Release it with free(). */
MUST_CHECK char *assertion_make(const struct receiver_settings *receiver, int64_t now_s,
                                struct error *error);

/* A new reference to the public key as a JWK, which is what the server needs to be given. */
MUST_CHECK json_t *assertion_public_key(const struct receiver_settings *receiver,
                                        struct error *error);
