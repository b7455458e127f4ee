#include "uplink/http/signature.h"

#include <math.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "uplink/base64.h"
#include "uplink/http/secret.h"

static const char SECRET_PREFIX[] = "whsec_";
static const char ANSWER_ID_PREFIX[] = "answer-";
static const double LATEST_TIME_S = 1e15; /* so that it fits a whole number */

enum {
    SHORTEST_KEY_BYTES = 16, /* 128 bits; anything shorter is a password, and can be guessed */
    TOLERANCE_S = 300,       /* what the reference libraries allow */
};

bool signing_key_parse(const char *text, struct signing_key *key)
{
    if (strncmp(text, SECRET_PREFIX, strlen(SECRET_PREFIX)) == 0)
        text += strlen(SECRET_PREFIX);
    return base64_decode(text, key->bytes, sizeof key->bytes, &key->size) &&
           key->size >= SHORTEST_KEY_BYTES;
}

bool signing_key_read(const char *source, struct signing_key *key, struct error *error)
{
    CLEANUP(secret_wipe) struct secret secret;
    if (!secret_read(source, &secret, error))
        return false;
    if (signing_key_parse(secret.text, key))
        return true;
    return FAIL(error,
                "%s: not a signing secret, which is whsec_ and then %d to %zu bytes in base64; "
                "make one with: echo whsec_$(head -c 32 /dev/urandom | base64)",
                source, SHORTEST_KEY_BYTES, sizeof key->bytes);
}

void signing_key_wipe(struct signing_key *key)
{
    explicit_bzero(key, sizeof *key);
}

static struct signature sign(const struct signing_key *key, const char *id_prefix,
                             const struct signed_content *content)
{
    size_t head_size = strlen(id_prefix) + strlen(content->id) + strlen(content->timestamp) + 2;
    AUTO(free) char *whole = memory_new(head_size + content->body_size + 1, 1);
    snprintf(whole, head_size + 1, "%s%s.%s.", id_prefix, content->id, content->timestamp);
    memcpy(whole + head_size, content->body, content->body_size);

    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned digest_size = 0;
    HMAC(EVP_sha256(), key->bytes, (int)key->size, (unsigned char *)whole,
         head_size + content->body_size, digest, &digest_size);

    AUTO(free) char *encoded = base64_encode(digest, digest_size);
    struct signature signature;
    snprintf(signature.text, sizeof signature.text, "v1,%s", encoded);
    return signature;
}

struct signature signature_make(const struct signing_key *key, const struct signed_content *content)
{
    return sign(key, "", content);
}

struct signature signature_make_for_answer(const struct signing_key *key,
                                           const struct signed_content *content)
{
    return sign(key, ANSWER_ID_PREFIX, content);
}

/* A sender that is changing its secret lists several signatures, with spaces between. */
static bool is_listed(const char *signature, const char *header)
{
    for (const char *at = header; *at; at += strspn(at, " ")) {
        size_t size = strcspn(at, " ");
        if (size == strlen(signature) && CRYPTO_memcmp(at, signature, size) == 0)
            return true;
        at += size;
    }
    return false;
}

bool signature_check(const struct signing_key *key, const struct signed_content *content,
                     const char *header, double *signed_s, struct error *error)
{
    if (!text_to_number(content->timestamp, signed_s) || fabs(*signed_s) > LATEST_TIME_S)
        return FAIL(error, "webhook-timestamp is not a number");
    return is_listed(signature_make(key, content).text, header) ||
           FAIL(error, "the signature does not match; both ends need the same secret");
}

bool signature_check_time(double signed_s, int64_t now_s, struct error *error)
{
    double skew_s = signed_s - (double)now_s;
    if (fabs(skew_s) > TOLERANCE_S)
        return FAIL(error, "the timestamp is %.0f s %s; a clock is wrong, or this is a replay",
                    fabs(skew_s), skew_s < 0 ? "old" : "ahead");
    return true;
}

bool signature_verify(const struct signing_key *key, const struct signed_content *content,
                      const char *header, int64_t now_s, struct error *error)
{
    double signed_s;
    return signature_check(key, content, header, &signed_s, error) &&
           signature_check_time(signed_s, now_s, error);
}

bool signature_fits_answer(const struct signing_key *key, const struct signed_content *content,
                           const char *header)
{
    return is_listed(signature_make_for_answer(key, content).text, header);
}
