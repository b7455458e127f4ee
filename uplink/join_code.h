/* The code with which a gateway joins a ward, such as 7KQ2-M9XD-4TBH. */
#pragma once

#include "base/error.h"

enum {
    JOIN_CODE_SYMBOLS = 12 /* of 32 each, so 60 bits */
};

struct join_code {
    char text[JOIN_CODE_SYMBOLS + 3]; /* with its two dashes */
};

struct join_code join_code_from_bytes(const unsigned char random[JOIN_CODE_SYMBOLS]);

/* In any letter case, with or without dashes and spaces, and with O for 0, and I or L for 1. */
MUST_CHECK bool join_code_parse(const char *typed, struct join_code *code, struct error *error);
