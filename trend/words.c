#include "trend/words.h"

#include "base/civil.h"

struct words words_for_day(int32_t day)
{
    static const char *const months[] = {"January",   "February", "March",    "April",
                                         "May",       "June",     "July",     "August",
                                         "September", "October",  "November", "December"};
    struct civil_date date = civil_date(day);
    struct words words;
    snprintf(words.text, sizeof words.text, "%d %s", date.day, months[date.month - 1]);
    return words;
}

const char *words_for_slot(enum slot_kind kind)
{
    static const char *const words[SLOT_KINDS] = {"night-time", "daytime", "evening"};
    return words[kind];
}
