/* Signatures as Standard Webhooks specifies them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct signing_key {
    unsigned char bytes[256];
    size_t size;
};

/* What a signature covers. The first two are the texts of their headers. */
struct signed_content {
    const char *id;
    const char *timestamp;
    const char *body;
    size_t body_size;
};

/* The value of the webhook-signature header. */
struct signature {
    char text[48];
};

/* `text` is whsec_ and base64. False if it is not, or if the key is too short or too long. */
MUST_CHECK bool signing_key_parse(const char *text, struct signing_key *key);

/* `source` is as in secret.h. */
MUST_CHECK bool signing_key_read(const char *source, struct signing_key *key, struct error *error);
void signing_key_wipe(struct signing_key *key);

struct signature signature_make(const struct signing_key *key,
                                const struct signed_content *content);

/* On a request that was signed with the receiver's time: the seconds that the sender's is ahead. */
#define CLOCK_AHEAD_HEADER "breathd-clock-ahead"

/* One of the header's signatures must match. It then gives the time that was signed. */
MUST_CHECK bool signature_check(const struct signing_key *key, const struct signed_content *content,
                                const char *header, double *signed_s, struct error *error);

/* That must be within five minutes of now. */
MUST_CHECK bool signature_check_time(double signed_s, int64_t now_s, struct error *error);

/* Both of them. */
MUST_CHECK bool signature_verify(const struct signing_key *key,
                                 const struct signed_content *content, const char *header,
                                 int64_t now_s, struct error *error);

/*
 * An answer is signed with the id and the timestamp of its request, and its own body. So the
 * signature holds for that one attempt, and cannot be taken for a request's.
 */
struct signature signature_make_for_answer(const struct signing_key *key,
                                           const struct signed_content *content);
bool signature_fits_answer(const struct signing_key *key, const struct signed_content *content,
                           const char *header);
