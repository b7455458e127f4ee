/* Receivers' and token servers' replies. The input is a status, such as "200 ", and then a body. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "uplink/http/reply.h"

/* The seeds hold this wherever a server might echo the patient. */
static const char PATIENT[] = "P-1001";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check(const struct outcome *outcome, const struct reply *reply)
{
    bool done = outcome->delivery == DELIVERY_DONE;
    require(!done || (reply->status >= 200 && reply->status < 300));
    require(done == (outcome->cause.text[0] == '\0'));
    require(!strstr(outcome->cause.text, PATIENT));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < 4)
        return 0;
    struct reply reply = {
        .status = abs((bytes[0] - '0') * 100 + (bytes[1] - '0') * 10 + bytes[2] - '0') % 1000,
        .too_long = bytes[3] == '+',
        .body = (const char *)bytes + 4,
        .size = size - 4,
    };
    for (enum receiver_format format = RECEIVER_JSON; format <= RECEIVER_FHIR; format++) {
        struct outcome outcome = reply_classify(&reply, format);
        check(&outcome, &reply);
    }

    struct secret token;
    double lifetime_s = NAN;
    struct outcome outcome = reply_read_token(&reply, &token, &lifetime_s);
    check(&outcome, &reply);
    if (outcome.delivery == DELIVERY_DONE)
        require(!strpbrk(token.text, " \r\n") && isfinite(lifetime_s) && lifetime_s >= 0);
    return 0;
}
