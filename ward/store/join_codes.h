/* Short codes, each of which lets one gateway enrol itself. */
#pragma once

#include "sql/sql.h"
#include "uplink/join_code.h"

enum {
    JOIN_CODE_DAYS = 7 /* time for a card that was written at the depot to reach its home */
};

struct join_offer {
    struct join_code code;
    char gateway[72];
    int64_t expires_s;
};

/* With an empty `gateway` it chooses an id. Any earlier code for that id ends. */
MUST_CHECK bool join_codes_add(struct store *db, const char *gateway, int64_t now_s,
                               struct join_offer *offer, struct error *error);

/*
 * Enrols the code's gateway with this secret, and gives its id. A request with the same code and
 * secret succeeds again, since the first answer may have been lost.
 */
MUST_CHECK bool join_codes_redeem(struct store *db, const struct join_code *code,
                                  const char *secret, int64_t now_s, char *gateway, size_t size);

/* Ends the codes for an id. False if it had none that was unused. */
bool join_codes_withdraw(struct store *db, const char *gateway);
