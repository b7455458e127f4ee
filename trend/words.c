#include "trend/words.h"

#include <ctype.h>
#include <langinfo.h>

#include "base/civil.h"

struct words words_for_day(int32_t day)
{
    struct civil_date date = civil_date(day);
    struct words words;
    snprintf(words.text, sizeof words.text, "%d %s", date.day, nl_langinfo(MON_1 + date.month - 1));
    return words;
}

const char *words_for_slot(enum slot_kind kind)
{
    static const char *const words[SLOT_KINDS] = {"night-time", "daytime", "evening"};
    return words[kind];
}

struct words words_for_moment(int64_t time_s)
{
    int clock_s;
    struct words words = words_for_day(civil_local_day(time_s, &clock_s));
    WRITE(words.text, ", %02d:%02d", clock_s / HOUR_S, clock_s % HOUR_S / MINUTE_S);
    return words;
}

struct words words_for_bounds(double not_before_s, double not_after_s)
{
    struct words words = {""};
    struct words last = words_for_day(civil_local_day((int64_t)not_after_s, NULL));
    if (isnan(not_before_s))
        WRITE(words.text, "on or before %s", last.text);
    else if (civil_local_day((int64_t)not_before_s, NULL) ==
             civil_local_day((int64_t)not_after_s, NULL))
        WRITE(words.text, "on %s", last.text);
    else
        WRITE(words.text, "between %s and %s",
              words_for_day(civil_local_day((int64_t)not_before_s, NULL)).text, last.text);
    return words;
}

const char *words_for_baseline(const struct verdict *verdict)
{
    static const char *const words[] = {
        [BASELINE_OWN] = "the usual",
        [BASELINE_PROVISIONAL] = "the provisional usual",
        [BASELINE_EARLIER] = "the earlier usual",
        [BASELINE_BORROWED] = "the other hours' usual",
        [BASELINE_NONE] = "the usual",
    };
    return words[verdict->baseline_source];
}

struct words words_in_sentence(const char *headline)
{
    struct words words = {""};
    WRITE(words.text, "%c%s", tolower((unsigned char)*headline), headline + 1);
    return words;
}

const char *words_for_machine(enum machine_activity machine)
{
    static const char *const words[] = {
        [MACHINE_IS_UNKNOWN] = "Whether the machine is running is not known.",
        [MACHINE_IS_RUNNING] = "The machine is running.",
        [MACHINE_IS_OFF] = "The machine is off.",
    };
    return words[machine];
}

const char WORDS_NO_EMERGENCY[] =
    "This is no emergency alarm, and the patient may be away; check on them.";
