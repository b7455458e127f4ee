#include "uplink/http/signing.h"

#include "base/text.h"

bool signing_sign_request(const struct receiver_settings *receiver,
                          const struct signed_content *content, struct signatures *signatures,
                          struct error *error)
{
    const char *const sources[] = {receiver->signing_secret_file,
                                   receiver->second_signing_secret_file};
    *signatures = (struct signatures){""};
    for (size_t i = 0; i < COUNT_OF(sources) && *sources[i]; i++) {
        CLEANUP(signing_key_wipe) struct signing_key key;
        if (!signing_key_read(sources[i], &key, error))
            return false;
        text_append(signatures->text, sizeof signatures->text, "%s%s", i > 0 ? " " : "",
                    signature_make(&key, content).text);
    }
    return true;
}

bool signing_check_answer(const struct receiver_settings *receiver,
                          const struct signed_content *content, const char *header,
                          struct error *error)
{
    const char *const sources[] = {receiver->signing_secret_file,
                                   receiver->second_signing_secret_file};
    if (!*header)
        return FAIL(error, "the answer has no webhook-signature header");
    for (size_t i = 0; i < COUNT_OF(sources) && *sources[i]; i++) {
        CLEANUP(signing_key_wipe) struct signing_key key;
        if (!signing_key_read(sources[i], &key, error))
            return false;
        if (signature_fits_answer(&key, content, header))
            return true;
    }
    return FAIL(error, "the answer's signature does not match");
}
