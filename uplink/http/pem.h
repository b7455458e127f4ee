/* Keys and certificates in PEM files. A `source` is as in secret.h. Both give NULL on failure. */
#pragma once

#include <openssl/pem.h>

#include "base/error.h"

DEFINE_AUTO(EVP_PKEY *, EVP_PKEY_free)
DEFINE_AUTO(X509 *, X509_free)

MUST_CHECK EVP_PKEY *pem_read_key(const char *source, struct error *error);
MUST_CHECK X509 *pem_read_certificate(const char *source, struct error *error);
