#include "uplink/http/pem.h"

#include <openssl/err.h>

#include "uplink/http/secret.h"

DEFINE_AUTO(BIO *, BIO_free)

/* Given as the passphrase, or OpenSSL would ask for one at the terminal. */
static char no_passphrase[] = "";

EVP_PKEY *pem_read_key(const char *source, struct error *error)
{
    if (!secret_check_readable(source, error))
        return NULL;
    AUTO(BIO_free) BIO *file = BIO_new_file(secret_path(source).text, "r");
    EVP_PKEY *key = file ? PEM_read_bio_PrivateKey(file, NULL, NULL, no_passphrase) : NULL;
    ERR_clear_error(); /* or libcurl would take it for the cause of its next failure */
    if (!key)
        error_set(error, "%s: holds no private key in PEM form without a passphrase", source);
    return key;
}

X509 *pem_read_certificate(const char *source, struct error *error)
{
    if (!secret_check_readable(source, error))
        return NULL;
    AUTO(BIO_free) BIO *file = BIO_new_file(secret_path(source).text, "r");
    X509 *certificate = file ? PEM_read_bio_X509(file, NULL, NULL, no_passphrase) : NULL;
    if (!certificate)
        error_set(error, "%s: holds no certificate in PEM form", source);
    return certificate;
}
