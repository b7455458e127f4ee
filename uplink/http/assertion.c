#include "uplink/http/assertion.h"

#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <string.h>

#include "base/memory.h"
#include "uplink/base64.h"
#include "uplink/http/pem.h"

DEFINE_AUTO(BIGNUM *, BN_free)
DEFINE_AUTO(ECDSA_SIG *, ECDSA_SIG_free)
DEFINE_AUTO(EVP_MD_CTX *, EVP_MD_CTX_free)

enum {
    LIFETIME_S = 240,      /* SMART allows 300; the rest is for a clock that is ahead */
    LEAST_RSA_BITS = 2048, /* RFC 7518, 3.3 */
    MOST_RSA_BITS = 8192,  /* a longer key would stall the daemon's loop on a small gateway */
    P384_BYTES = 48,       /* of a coordinate, and of each half of a signature */
    JTI_BYTES = 24,        /* random, so that none comes twice whatever the clock says */
};

static bool is_rsa(const EVP_PKEY *key)
{
    return EVP_PKEY_is_a(key, "RSA");
}

static bool is_allowed(const EVP_PKEY *key)
{
    char curve[32];
    if (is_rsa(key))
        return EVP_PKEY_get_bits(key) >= LEAST_RSA_BITS && EVP_PKEY_get_bits(key) <= MOST_RSA_BITS;
    return EVP_PKEY_get_group_name(key, curve, sizeof curve, NULL) &&
           strcmp(curve, "secp384r1") == 0;
}

static EVP_PKEY *read_key(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(EVP_PKEY_free) EVP_PKEY *key = pem_read_key(receiver->oauth_private_key_file, error);
    if (!key || is_allowed(key))
        return TAKE(key);
    error_set(error,
              "%s: neither an RSA key of %d to %d bits nor a P-384 key; make one with: openssl "
              "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-384",
              receiver->oauth_private_key_file, LEAST_RSA_BITS, MOST_RSA_BITS);
    return NULL;
}

static json_t *bytes_json(const void *bytes, size_t size)
{
    AUTO(free) char *text = base64_encode_for_url(bytes, size);
    return json_string(text);
}

/* In `size` bytes, or with a size of 0 in as few as it needs. */
static json_t *parameter_json(const EVP_PKEY *key, const char *name, int size)
{
    AUTO(BN_free) BIGNUM *number = NULL;
    unsigned char bytes[MOST_RSA_BITS / 8];
    if (!EVP_PKEY_get_bn_param(key, name, &number) || BN_num_bytes(number) > (int)sizeof bytes)
        return json_null();
    return bytes_json(bytes, BN_bn2binpad(number, bytes, size ? size : BN_num_bytes(number)));
}

/* These members, in this order, are what RFC 7638 takes a key's thumbprint of. */
static json_t *bare_key_json(const EVP_PKEY *key)
{
    if (is_rsa(key))
        return json_pack("{so ss so}", "e", parameter_json(key, OSSL_PKEY_PARAM_RSA_E, 0), "kty",
                         "RSA", "n", parameter_json(key, OSSL_PKEY_PARAM_RSA_N, 0));
    return json_pack("{ss ss so so}", "crv", "P-384", "kty", "EC", "x",
                     parameter_json(key, OSSL_PKEY_PARAM_EC_PUB_X, P384_BYTES), "y",
                     parameter_json(key, OSSL_PKEY_PARAM_EC_PUB_Y, P384_BYTES));
}

static json_t *key_id_json(const struct receiver_settings *receiver, const EVP_PKEY *key)
{
    if (*receiver->oauth_key_id)
        return json_text(receiver->oauth_key_id);
    json_auto_t *bare = bare_key_json(key);
    AUTO(free) char *text = json_dumps(bare, JSON_COMPACT);
    unsigned char thumbprint[SHA256_DIGEST_LENGTH];
    SHA256((const unsigned char *)text, strlen(text), thumbprint);
    return bytes_json(thumbprint, sizeof thumbprint);
}

static const char *algorithm_of(const EVP_PKEY *key)
{
    return is_rsa(key) ? "RS384" : "ES384";
}

json_t *assertion_public_key(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(EVP_PKEY_free) EVP_PKEY *key = read_key(receiver, error);
    if (!key)
        return NULL;
    json_t *json = bare_key_json(key);
    json_put(json, "kid", key_id_json(receiver, key));
    json_put(json, "alg", json_text(algorithm_of(key)));
    json_put(json, "use", json_text("sig"));
    return json;
}

/* OpenSSL gives the two numbers in DER, and a JWT has them side by side. */
static char *encode_ecdsa(const unsigned char *der, size_t size)
{
    AUTO(ECDSA_SIG_free) ECDSA_SIG *numbers = d2i_ECDSA_SIG(NULL, &der, (long)size);
    unsigned char halves[2][P384_BYTES];
    if (!numbers)
        return NULL;
    BN_bn2binpad(ECDSA_SIG_get0_r(numbers), halves[0], P384_BYTES);
    BN_bn2binpad(ECDSA_SIG_get0_s(numbers), halves[1], P384_BYTES);
    return base64_encode_for_url(halves, sizeof halves);
}

static char *signature_of(EVP_PKEY *key, const char *text)
{
    AUTO(EVP_MD_CTX_free) EVP_MD_CTX *context = EVP_MD_CTX_new();
    unsigned char bytes[MOST_RSA_BITS / 8];
    size_t size = sizeof bytes;
    if (EVP_DigestSignInit(context, NULL, EVP_sha384(), NULL, key) != 1 ||
        EVP_DigestSign(context, bytes, &size, (const unsigned char *)text, strlen(text)) != 1)
        return NULL;
    return is_rsa(key) ? base64_encode_for_url(bytes, size) : encode_ecdsa(bytes, size);
}

/* Takes over `given`. */
static char *encode_part(json_t *given)
{
    json_auto_t *part = given;
    AUTO(free) char *text = json_dumps(part, JSON_COMPACT);
    return base64_encode_for_url(text, strlen(text));
}

static char *with_dot(const char *before, const char *after)
{
    size_t size = strlen(before) + strlen(after) + 2;
    char *text = memory_new(size, 1);
    snprintf(text, size, "%s.%s", before, after);
    return text;
}

static char *signed_token(const struct receiver_settings *receiver, EVP_PKEY *key, int64_t now_s)
{
    unsigned char jti[JTI_BYTES];
    if (RAND_bytes(jti, sizeof jti) != 1)
        return NULL;
    AUTO(free)
    char *header = encode_part(json_pack("{ss ss so}", "alg", algorithm_of(key), "typ", "JWT",
                                         "kid", key_id_json(receiver, key)));
    AUTO(free)
    char *claims =
        encode_part(json_pack("{so so so sI sI so}", "iss", json_text(receiver->oauth_client_id),
                              "sub", json_text(receiver->oauth_client_id), "aud",
                              json_text(receiver->oauth_token_url), "iat", (json_int_t)now_s, "exp",
                              (json_int_t)now_s + LIFETIME_S, "jti", bytes_json(jti, sizeof jti)));
    AUTO(free) char *content = with_dot(header, claims);
    AUTO(free) char *signature = signature_of(key, content);
    return signature ? with_dot(content, signature) : NULL;
}

char *assertion_make(const struct receiver_settings *receiver, int64_t now_s, struct error *error)
{
    AUTO(EVP_PKEY_free) EVP_PKEY *key = read_key(receiver, error);
    if (!key)
        return NULL;
    char *token = signed_token(receiver, key, now_s);
    if (!token)
        error_set(error, "%s: OpenSSL cannot sign with this key", receiver->oauth_private_key_file);
    return token;
}
