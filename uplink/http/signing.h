/* A receiver's signing secrets in use. It has two while one is being replaced by the other. */
#pragma once

#include "base/settings/receiver.h"
#include "uplink/http/signature.h"

/* The value of the webhook-signature header: a signature for each secret, or empty. */
struct signatures {
    char text[2 * sizeof(struct signature)];
};

MUST_CHECK bool signing_sign_request(const struct receiver_settings *receiver,
                                     const struct signed_content *content,
                                     struct signatures *signatures, struct error *error);

/* Whether `header` holds the answer's signature by either secret. */
MUST_CHECK bool signing_check_answer(const struct receiver_settings *receiver,
                                     const struct signed_content *content, const char *header,
                                     struct error *error);
