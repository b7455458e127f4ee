#include "recording/stamp.h"

#include <ctype.h>
#include <string.h>

#include "recording/number.h"

/* Each take_ function steps over what it takes, in terminated text. */

static bool take_one_of(const char **at, const char *characters)
{
    for (; *characters; characters++) {
        if (**at == *characters) {
            ++*at;
            return true;
        }
    }
    return false;
}

static bool take_word(const char **at, const char *word)
{
    size_t length = strlen(word);
    if (tolower((unsigned char)**at) != *word || strncasecmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

/* Returns how many digits it took. */
static int take_digits(const char **at, int most, int *value)
{
    int count = 0;
    for (*value = 0; count < most && **at >= '0' && **at <= '9'; count++)
        *value = *value * 10 + *(*at)++ - '0';
    return count;
}

static bool take_month_name(const char **at, int *month)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    size_t length = 0;
    while (isalpha((unsigned char)(*at)[length]))
        length++;
    for (int i = 0; i < 12 && length >= 3; i++) {
        if (strncasecmp(*at, names[i], length) == 0) {
            *at += length;
            *month = i + 1;
            return true;
        }
    }
    return false;
}

static bool take_date_marks(const char **at)
{
    bool marked = take_one_of(at, "-/.,");
    return take_one_of(at, " ") || marked;
}

static bool take_last_year(const char **at, int *year)
{
    int digits = take_date_marks(at) ? take_digits(at, 4, year) : 0;
    if (digits == 2)
        *year = stamp_full_year(*year);
    return digits == 2 || digits == 4;
}

static bool take_date(const char **at, struct stamp *stamp)
{
    struct civil_date *date = &stamp->date;
    if (take_month_name(at, &date->month))
        return take_date_marks(at) && take_digits(at, 2, &date->day) &&
               take_last_year(at, &date->year);
    int first;
    int digits = take_digits(at, 8, &first);
    if (digits == 8) {
        *date = (struct civil_date){first / 10000, first / 100 % 100, first % 100};
        return **at != '.' && **at != ',';
    }
    if (digits == 0 || digits == 3 || digits > 4 || !take_date_marks(at))
        return false;
    bool by_number = take_digits(at, 2, &date->month) > 0;
    if (!by_number && !take_month_name(at, &date->month))
        return false;
    if (digits == 4) {
        date->year = first;
        return take_date_marks(at) && take_digits(at, 2, &date->day);
    }
    date->day = first;
    stamp->swappable = by_number;
    return take_last_year(at, &date->year);
}

static bool take_fraction(const char **at, double *fraction)
{
    if (!take_one_of(at, ".,"))
        return false;
    int digits = 0;
    int part;
    for (int more; digits < NUMBER_MAX_DIGITS && (more = take_digits(at, 9, &part));) {
        digits += more;
        *fraction += part / number_powers_of_ten[digits];
    }
    return true;
}

static bool take_half_of_day(const char **at, int *hour)
{
    take_one_of(at, " ");
    bool afternoon = take_word(at, "pm");
    if (!afternoon && !take_word(at, "am"))
        return true;
    bool valid = *hour <= 12;
    *hour = *hour % 12 + 12 * afternoon;
    return valid;
}

static bool take_time(const char **at, struct stamp *stamp)
{
    int hour, minute;
    int second = 0;
    double fraction = 0;
    if (!take_digits(at, stamp->has_date ? 2 : 4, &hour))
        return false;
    bool colons = take_one_of(at, ":");
    if ((!colons && !stamp->has_date) || take_digits(at, 2, &minute) != 2)
        return false;
    bool has_seconds = colons ? take_one_of(at, ":") : isdigit((unsigned char)**at);
    if (has_seconds && take_digits(at, 2, &second) != 2)
        return false;
    stamp->has_hours = !take_fraction(at, &fraction) || has_seconds;
    if (!take_half_of_day(at, &hour) || minute > 59 || second > 60)
        return false;
    stamp->second_of_day = fraction + (stamp->has_hours ? hour * HOUR_S + minute * MINUTE_S + second
                                                        : hour * MINUTE_S + minute);
    return !stamp->has_date || (stamp->has_hours && hour <= 24);
}

static bool take_offset(const char **at, struct stamp *stamp)
{
    take_one_of(at, " ");
    stamp->has_offset = take_one_of(at, "Zz") || take_word(at, "utc") || take_word(at, "gmt");
    int sign = **at == '-' ? -1 : 1;
    if (!take_one_of(at, "+-"))
        return true;
    int hours, minutes;
    int digits = take_digits(at, 2, &hours);
    take_one_of(at, ":");
    take_digits(at, 2, &minutes);
    stamp->has_offset = true;
    stamp->offset_s = sign * (hours * HOUR_S + minutes * MINUTE_S);
    return digits > 0 && hours <= 14 && minutes <= 59;
}

bool stamp_parse(const char *bytes, size_t size, struct stamp *stamp)
{
    char text[64];
    if (size >= sizeof text)
        return false;
    memcpy(text, bytes, size);
    text[size] = '\0';

    const char *at = text;
    *stamp = (struct stamp){0};
    stamp->has_date = take_date(&at, stamp);
    if (!stamp->has_date) {
        *stamp = (struct stamp){0};
        at = text;
    } else if (at == text + size) {
        return true;
    } else if (!take_one_of(&at, "Tt_") && !take_date_marks(&at)) {
        return false;
    }
    stamp->has_time = true;
    return take_time(&at, stamp) && take_offset(&at, stamp) && at == text + size;
}

enum date_order stamp_order(const struct stamp *stamp)
{
    if (!stamp->swappable || (stamp->date.day > 12) == (stamp->date.month > 12))
        return DATE_ORDER_DETECT;
    return stamp->date.day > 12 ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
}

bool stamp_day(const struct stamp *stamp, enum date_order order, int32_t *day, struct error *error)
{
    struct civil_date date = stamp->date;
    if (order == DATE_ORDER_DETECT)
        order = stamp_order(stamp);
    if (stamp->swappable && order == DATE_ORDER_MONTH_FIRST)
        date = (struct civil_date){date.year, date.day, date.month};
    if (!stamp->has_date || !civil_date_is_valid(date)) {
        if (!stamp->swappable || order == DATE_ORDER_DETECT)
            return FAIL(error, "is not a date");
        return FAIL(error, "is not a date with the %s first",
                    order == DATE_ORDER_DAY_FIRST ? "day" : "month");
    }
    if (stamp->swappable && order == DATE_ORDER_DETECT && date.day != date.month)
        return FAIL(error, "could be day first or month first; give --date-order dmy or mdy");
    *day = civil_day(date);
    return true;
}
