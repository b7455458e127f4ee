#include "recording/stamp.h"

#include <ctype.h>
#include <langinfo.h>
#include <math.h>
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

/* One of libc's `count` English names from `first` on, or three or more of its first letters.
 * `number` counts from 1. */
static bool take_name(const char **at, nl_item first, int count, int *number)
{
    size_t length = 0;
    while (isalpha((unsigned char)(*at)[length]))
        length++;
    for (int i = 0; length >= 3 && i < count; i++) {
        if (strncasecmp(*at, nl_langinfo(first + i), length) == 0) {
            *at += length;
            *number = i + 1;
            return true;
        }
    }
    return false;
}

/* With the brackets and commas around it, and the space before it. */
static void take_weekday(const char **at, int *weekday)
{
    const char *ahead = *at;
    while (take_one_of(&ahead, " ,("))
        continue;
    /* Two letters are a weekday in many languages, though it is not known which. */
    if (isalpha((unsigned char)ahead[0]) && isalpha((unsigned char)ahead[1]) && ahead[2] &&
        strchr("., ", ahead[2]) && ahead == *at)
        ahead += 2;
    else if (!take_name(&ahead, DAY_1, 7, weekday))
        return;
    while (take_one_of(&ahead, ".,)"))
        continue;
    *at = ahead;
}

static void take_ordinal_ending(const char **at)
{
    (void)(take_word(at, "st") || take_word(at, "nd") || take_word(at, "rd") ||
           take_word(at, "th"));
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
    if (take_name(at, MON_1, 12, &date->month)) {
        bool has_day = take_date_marks(at) && take_digits(at, 2, &date->day);
        take_ordinal_ending(at);
        return has_day && take_last_year(at, &date->year);
    }
    int first;
    int digits = take_digits(at, 8, &first);
    if (digits == 8) {
        *date = (struct civil_date){first / 10000, first / 100 % 100, first % 100};
        return **at != '.' && **at != ',';
    }
    take_ordinal_ending(at);
    if (digits == 0 || digits == 3 || digits > 4 || !take_date_marks(at))
        return false;
    bool by_number = take_digits(at, 2, &date->month) > 0;
    if (!by_number && !take_name(at, MON_1, 12, &date->month))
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
    /* Some loggers put a third colon before the milliseconds. */
    if (!take_one_of(at, strspn(*at + (**at == ':'), "0123456789") == 3 ? ".,:" : ".,"))
        return false;
    int digits = 0;
    int part;
    for (int more; digits < NUMBER_MAX_DIGITS && (more = take_digits(at, 9, &part));) {
        digits += more;
        *fraction += part / number_powers_of_ten[digits];
    }
    return true;
}

static bool take_time(const char **at, struct stamp *stamp)
{
    int hour;
    int minute = 0, second = 0;
    double fraction = 0;
    if (!take_digits(at, stamp->has_date ? 2 : 4, &hour))
        return false;
    const char *behind_hour = *at;
    bool colons = take_one_of(at, ":h");
    bool has_minutes = (colons || stamp->has_date) && take_digits(at, 2, &minute) == 2;
    if (!has_minutes && *at != behind_hour)
        return false;
    bool has_seconds = colons ? take_one_of(at, ":") : has_minutes && isdigit((unsigned char)**at);
    if (has_seconds && take_digits(at, 2, &second) != 2)
        return false;
    stamp->has_hours = !(has_minutes && take_fraction(at, &fraction)) || has_seconds;
    take_one_of(at, " ");
    bool afternoon = take_word(at, "pm") || take_word(at, "p.m.");
    bool has_half = afternoon || take_word(at, "am") || take_word(at, "a.m.");
    if ((has_half ? hour > 12 : !has_minutes) || minute > 59 || second > 60)
        return false;
    hour = has_half ? hour % 12 + 12 * afternoon : hour;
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

/* Leaves the place and the stamp alone where there is none. */
static bool take_whole_date(const char **at, struct stamp *stamp)
{
    const char *ahead = *at;
    struct stamp dated = *stamp;
    take_weekday(&ahead, &dated.weekday);
    take_one_of(&ahead, " ");
    if (!take_date(&ahead, &dated))
        return false;
    take_weekday(&ahead, &dated.weekday);
    *at = ahead;
    *stamp = dated;
    stamp->has_date = true;
    return true;
}

bool stamp_parse(const char *bytes, size_t size, struct stamp *stamp)
{
    /* PhysioNet's tools write '[10:59:30.000 14/03/2026]'. */
    for (; size >= 2 && strchr("'[", bytes[0]) && strchr("']", bytes[size - 1]); size -= 2)
        bytes++;
    char text[64];
    if (size >= sizeof text)
        return false;
    memcpy(text, bytes, size);
    text[size] = '\0';

    const char *at = text;
    const char *end = text + size;
    *stamp = (struct stamp){0};
    if (take_whole_date(&at, stamp)) {
        if (at == end)
            return true;
        if (!take_one_of(&at, "Tt_") && !take_date_marks(&at))
            return false;
    }
    stamp->has_time = true;
    if (!take_time(&at, stamp) || !take_offset(&at, stamp))
        return false;
    if (at != end && !stamp->has_date && stamp->has_hours && at[-1] == ' ')
        take_whole_date(&at, stamp);
    return at == end;
}

bool stamp_from_serial(double serial, struct stamp *stamp)
{
    const int32_t serial_of_1970 = 25569; /* spreadsheets count from 1899-12-30 */
    if (!(serial >= 30000 && serial <= 60000))
        return false;
    *stamp = (struct stamp){.has_date = true,
                            .has_time = true,
                            .day = (int32_t)serial - serial_of_1970,
                            .second_of_day = round(fmod(serial, 1) * DAY_S * 1000) / 1000};
    return true;
}

bool stamp_parse_time_of_day(const char *text, int *second_of_day)
{
    size_t length = strlen(text), digits = strspn(text, "0123456789");
    bool is_compact = digits == length && (length == 3 || length == 4);
    bool is_dotted = (digits == 1 || digits == 2) && length == digits + 3 && text[digits] == '.';
    char clock[8];
    if (is_compact || is_dotted) {
        snprintf(clock, sizeof clock, "%.*s:%s", (int)length - 2 - is_dotted, text,
                 text + length - 2);
        text = clock;
    } else if (strncmp(text, "0.", 2) == 0) {
        *second_of_day = (int)lround(fmin(strtod(text, NULL), 1) * DAY_S);
        return true;
    }
    struct stamp stamp;
    if (!stamp_parse(text, strlen(text), &stamp) || stamp.has_date || !stamp.has_hours ||
        stamp.has_offset || stamp.second_of_day > DAY_S)
        return false;
    *second_of_day = (int)stamp.second_of_day;
    return true;
}

static bool fits_weekday(struct civil_date date, int weekday)
{
    const int weekday_of_1970 = 5; /* a Thursday */
    return civil_date_is_valid(date) && (civil_day(date) + weekday_of_1970 - weekday) % 7 == 0;
}

enum date_order stamp_order(const struct stamp *stamp)
{
    struct civil_date date = stamp->date;
    bool day_first = date.month <= 12;
    bool month_first = date.day <= 12;
    if (day_first && month_first && stamp->weekday) {
        day_first = fits_weekday(date, stamp->weekday);
        month_first = fits_weekday(stamp_swap_day_and_month(date), stamp->weekday);
    }
    if (!stamp->swappable || day_first == month_first)
        return DATE_ORDER_DETECT;
    return day_first ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
}

bool stamp_settle_day(struct stamp *stamp, enum date_order order, struct error *error)
{
    struct civil_date date = stamp->date;
    if (order == DATE_ORDER_DETECT)
        order = stamp_order(stamp);
    if (stamp->swappable && order == DATE_ORDER_MONTH_FIRST)
        date = stamp_swap_day_and_month(date);
    if (!stamp->has_date || !civil_date_is_valid(date)) {
        if (!stamp->swappable || order == DATE_ORDER_DETECT)
            return FAIL(error, "is not a date");
        return FAIL(error, "is not a date with the %s first%s",
                    order == DATE_ORDER_DAY_FIRST ? "day" : "month",
                    stamp_order(stamp) == DATE_ORDER_DETECT ? ""
                                                            : "; are its day and month swapped?");
    }
    if (stamp->swappable && order == DATE_ORDER_DETECT && date.day != date.month)
        return FAIL(error, "could be day first or month first; give --date-order dmy or mdy");
    stamp->day = civil_day(date);
    return true;
}

double stamp_time_s(const struct stamp *stamp)
{
    double second = stamp->second_of_day;
    if (stamp->has_offset)
        return (double)stamp->day * DAY_S + second - stamp->offset_s;
    return (double)civil_local_time(stamp->day, (int)second) + fmod(second, 1);
}
