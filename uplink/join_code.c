#include "uplink/join_code.h"

#include <ctype.h>
#include <string.h>

/* Crockford's, in which no two look alike. */
static const char SYMBOLS[] = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

enum {
    GROUP_SYMBOLS = 4
};

struct join_code join_code_from_bytes(const unsigned char random[JOIN_CODE_SYMBOLS])
{
    struct join_code code = {""};
    for (size_t i = 0, at = 0; i < JOIN_CODE_SYMBOLS; i++) {
        if (i > 0 && i % GROUP_SYMBOLS == 0)
            code.text[at++] = '-';
        code.text[at++] = SYMBOLS[random[i] % (sizeof SYMBOLS - 1)];
    }
    return code;
}

static const char *find_symbol(char typed)
{
    int letter = toupper((unsigned char)typed);
    return strchr(SYMBOLS, letter == 'O' ? '0' : letter == 'I' || letter == 'L' ? '1' : letter);
}

bool join_code_parse(const char *typed, struct join_code *code, struct error *error)
{
    unsigned char values[JOIN_CODE_SYMBOLS];
    size_t count = 0;
    for (typed += strspn(typed, "- "); *typed && find_symbol(*typed) && count < sizeof values;
         typed += 1 + strspn(typed + 1, "- "))
        values[count++] = (unsigned char)(find_symbol(*typed) - SYMBOLS);
    if (*typed || count < JOIN_CODE_SYMBOLS)
        return FAIL(error, "a join code has %d letters and digits, such as 7KQ2-M9XD-4TBH",
                    JOIN_CODE_SYMBOLS);
    *code = join_code_from_bytes(values);
    return true;
}
