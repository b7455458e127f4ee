/* Addresses as people write them, and a notification as the text of a mail. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "uplink/json.h"
#include "ward/settings.h"

/* A new array of the plain addresses in a list such as: a@example.org, "Lee, Ann" <b@example.org>
 */
MUST_CHECK json_t *mail_addresses(const char *list);

/* What the ward calls itself to a mail server. */
struct mail_sender {
    char address[WARD_SETTING_SIZE];
    char host[WARD_SETTING_SIZE]; /* a full name, which strict servers ask for */
};

struct mail_sender mail_sender(const struct ward_settings *settings);

/* Headers and body, in 7-bit lines. */
void mail_print(FILE *out, const struct ward_settings *settings, const char *recipient,
                const json_t *notification, int64_t now_s);
