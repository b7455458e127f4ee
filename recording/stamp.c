#include "recording/stamp.h"

#include <ctype.h>
#include <langinfo.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "recording/label.h"
#include "recording/number.h"

/*
 * Every form of date and time that is read. In a form these letters are fields, and any other
 * character stands for itself. Of each list, the first form that fits is taken.
 *
 *     Y  year             m  month            d  day, or 3rd     -  a mark or a space in a date
 *     y  the same, or 26  N  month's name     w  any weekday     x  day and month may be swapped
 *     H  hours            i  minutes          s  seconds         j  what joins date and time
 *     F  fraction         P  AM or PM         z  any zone        E  days that have passed
 *     f  any fraction     p  any AM or PM     D  a date          T  a time; U, one behind a date
 *
 * n, e, h, M and S are month, day, hours, minutes and seconds of two digits each. A backslash makes
 * a letter stand for itself.
 */
static const char *const STAMPS[] = {"wDwjUz",     "wDw", "Tz",       "TzjwDw",
                                     "w N-djTz Y", "ET",  "YnehMSfz", NULL};
static const char *const DATES[] = {"Y-m-d", "xd-m-y", "d-N-y",     "N-d-y", "Y-N-d",
                                    "Yne",   "dNy",    "Y年m月d日", NULL};
static const char *const TIMES[] = {"H:i:sfp", "i:SF", "H:Mp", "H\\hM:Sfp", "H\\hMp", "HP", NULL};
static const char *const TIMES_BEHIND_A_DATE[] = {"T",    "hMSfp",  "hMp",  "H.M.Sfp",
                                                  "H.Mp", "h-M-Sf", "H:ip", NULL};

/* A stamp while it is being read. */
struct stamp_reading {
    const char *at;
    struct stamp stamp;
    int hour, minute, second;
};

/* Each take_ function steps over what it takes, in terminated text. */

static bool take_one_of(const char **at, const char *characters)
{
    bool found = **at && strchr(characters, **at);
    *at += found;
    return found;
}

static bool take_any_word(const char **at, const char *const *words)
{
    for (; *words; words++) {
        if ((**at | 0x20) == (**words | 0x20) && strncasecmp(*at, *words, strlen(*words)) == 0) {
            *at += strlen(*words);
            return true;
        }
    }
    return false;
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
    const char *ahead = *at + strspn(*at, " ,(");
    /* Two letters are a weekday in many languages, though it is not known which. */
    if (isalpha((unsigned char)ahead[0]) && isalpha((unsigned char)ahead[1]) && ahead[2] &&
        strchr("., ", ahead[2]) && ahead == *at)
        ahead += 2;
    else if (!take_name(&ahead, DAY_1, 7, weekday))
        return;
    *at = ahead + strspn(ahead, ".,)");
}

static bool take_date_marks(const char **at)
{
    const char *start = *at;
    take_one_of(at, "-/.,");
    *at += strspn(*at, " ");
    return *at > start;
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

static bool take_half_of_day(struct stamp_reading *reading)
{
    const char *ahead = reading->at;
    take_any_word(&ahead, NAMES(" ", "\u00A0", "\u202F"));
    if (take_any_word(&ahead, NAMES("uhr", "hrs", "h"))) { /* the clock has 24 hours */
        reading->at = isalpha((unsigned char)*ahead) ? reading->at : ahead;
        return false;
    }
    bool afternoon = take_any_word(&ahead, NAMES("pm", "p.m.", "p. m."));
    if ((!afternoon && !take_any_word(&ahead, NAMES("am", "a.m.", "a. m."))) || reading->hour > 12)
        return false;
    reading->at = ahead;
    reading->hour = reading->hour % 12 + 12 * afternoon;
    return true;
}

/* One abbreviation can mean several zones, so beside UTC only the patient's own are known. */
static void take_zone(const char **at, struct stamp *stamp)
{
    const char *ahead = *at + (**at == ' ');
    stamp->has_offset = take_any_word(&ahead, NAMES("z", "utc", "gmt"));
    if (stamp->has_offset ||
        (isalpha((unsigned char)*ahead) && take_any_word(&ahead, NAMES(tzname[0], tzname[1]))))
        *at = ahead;
    int sign = *ahead == '-' ? -1 : 1, hours, minutes;
    if (!take_one_of(&ahead, "+-") || !take_digits(&ahead, 2, &hours))
        return;
    take_one_of(&ahead, ":");
    take_digits(&ahead, 2, &minutes);
    if (hours > 14 || minutes > 59)
        return;
    stamp->has_offset = true;
    stamp->offset_s = sign * (hours * HOUR_S + minutes * MINUTE_S);
    /* Java and JavaScript add the zone's name, in brackets. */
    *at = take_any_word(&ahead, NAMES("[", " (")) ? strchr(ahead, '\0') : ahead;
}

static bool take_joiner(const char **at)
{
    const char *start = *at;
    *at += strspn(*at, ", ");
    take_any_word(at,
                  NAMES("at ", "um ", "om ", "\u00E0 ", "kl.", "t", "\u2013", "\u2014", "\u00B7"));
    *at += strspn(*at, " _-/.|@:");
    return *at > start;
}

static bool take_date_field(struct stamp_reading *reading, char letter)
{
    const char **at = &reading->at;
    struct civil_date *date = &reading->stamp.date;
    reading->stamp.has_date = true;
    if (letter == 'N')
        return take_name(at, MON_1, 12, &date->month);
    if (letter == 'm' || letter == 'n')
        return take_digits(at, 2, &date->month) > (letter == 'n');
    if (letter == 'd' || letter == 'e')
        return take_digits(at, 2, &date->day) > (letter == 'e') &&
               (take_any_word(at, NAMES("st", "nd", "rd", "th")) || true);
    int digits = take_digits(at, 4, &date->year);
    if (digits == 2)
        date->year = stamp_full_year(date->year);
    return digits == 4 || (digits == 2 && letter == 'y');
}

static bool take_form(struct stamp_reading *reading, const char *const *forms, bool whole);

/* NOLINTNEXTLINE(misc-no-recursion): no list of forms names itself */
static bool take_field(struct stamp_reading *reading, char letter)
{
    const char **at = &reading->at;
    struct stamp *stamp = &reading->stamp;
    int days;
    switch (letter) {
    case 'D':
        take_one_of(at, " ");
        return take_form(reading, DATES, false);
    case 'T':
    case 'U':
        stamp->has_time = true;
        return take_form(reading, letter == 'T' ? TIMES : TIMES_BEHIND_A_DATE, false);
    case 'H':
    case 'h':
        stamp->has_time = stamp->has_hours = true;
        return take_digits(at, letter == 'H' ? 4 : 2, &reading->hour) > (letter == 'h');
    case 'i':
    case 'M':
        return take_digits(at, stamp->has_hours ? 2 : 4, &reading->minute) > (letter == 'M') &&
               (reading->minute < 60 || !stamp->has_hours);
    case 's':
    case 'S':
        return take_digits(at, 2, &reading->second) > (letter == 'S') && reading->second <= 60;
    case 'f':
    case 'F':
        return take_fraction(at, &stamp->second_of_day) || letter == 'f';
    case 'p':
    case 'P':
        return take_half_of_day(reading) || letter == 'p';
    case 'E':
        if (!take_digits(at, 4, &days))
            return false;
        stamp->second_of_day = (double)days * DAY_S;
        return take_any_word(at, NAMES(" days", " day")) && take_joiner(at);
    case 'w':
        take_weekday(at, &stamp->weekday);
        return true;
    case 'z':
        take_zone(at, stamp);
        return true;
    case 'x':
        return stamp->swappable = true;
    case 'j':
        return take_joiner(at);
    case '-':
        return take_date_marks(at);
    default:
        return strchr("YymnNde", letter) ? take_date_field(reading, letter) : *(*at)++ == letter;
    }
}

/* Leaves the reading as it was if no form fits. With `whole`, a form must take all the text. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool take_form(struct stamp_reading *reading, const char *const *forms, bool whole)
{
    for (; *forms; forms++) {
        struct stamp_reading tried = *reading;
        const char *letter = *forms;
        while (*letter &&
               (*letter == '\\' ? *tried.at++ == *++letter : take_field(&tried, *letter)))
            letter++;
        if (!*letter && !(whole && *tried.at)) {
            *reading = tried;
            return true;
        }
    }
    return false;
}

bool stamp_parse(const char *bytes, size_t size, struct stamp *stamp)
{
    /* PhysioNet's tools write '[10:59:30.000 14/03/2026]'. */
    for (; size >= 2 && strchr("'[", bytes[0]) && strchr("']", bytes[size - 1]); size -= 2)
        bytes++;
    char text[96];
    if (size >= sizeof text)
        return false;
    memcpy(text, bytes, size);
    text[size] = '\0';

    struct stamp_reading reading = {text};
    bool fits = strlen(text) == size && take_form(&reading, STAMPS, true);
    *stamp = reading.stamp;
    stamp->second_of_day += reading.hour * HOUR_S + reading.minute * MINUTE_S + reading.second;
    return fits &&
           (!stamp->has_date || !stamp->has_time || (stamp->has_hours && reading.hour <= 24));
}

double stamp_unix_unit_s(double number)
{
    /* From 2001 to 2100, where a count in one unit cannot be taken for a count in another. */
    for (int zeros = 0; zeros <= 9; zeros += 3)
        if (number / number_powers_of_ten[zeros] >= 1e9 &&
            number / number_powers_of_ten[zeros] <= 4.1e9)
            return pow(10, -zeros);
    return 0;
}

bool stamp_from_number(double number, struct stamp *stamp)
{
    const int32_t serial_of_1970 = 25569; /* spreadsheets count days from 1899-12-30 */
    bool is_seconds = number >= 365.0 * DAY_S && number < 230 * 365.25 * DAY_S;
    double unit_s = is_seconds ? 1 : stamp_unix_unit_s(number);
    bool is_unix = unit_s > 0;
    if (!is_unix && !(number >= 30000 && number <= 60000))
        return false;
    double time_s =
        is_unix ? number * unit_s : round((number - serial_of_1970) * DAY_S * 1000) / 1000;
    *stamp = (struct stamp){.has_date = true,
                            .has_time = true,
                            .has_offset = is_unix,
                            .day = (int32_t)(time_s / DAY_S),
                            .second_of_day = fmod(time_s, DAY_S)};
    return true;
}

void stamp_zone_of_label(const char *label, struct stamp *stamp)
{
    for (const char *at = label; *at && !stamp->has_offset; at++) {
        bool starts_word = at == label || !isalpha((unsigned char)at[-1]) ||
                           (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));
        const char *zone = at;
        if (starts_word && (*at | 0x20) != 'z' && isalpha((unsigned char)*at))
            take_zone(&zone, stamp);
    }
}

bool stamp_parse_time_of_day(const char *text, struct stamp *stamp)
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
        *stamp = (struct stamp){.second_of_day = round(fmin(strtod(text, NULL), 1) * DAY_S)};
        return true;
    }
    return stamp_parse(text, strlen(text), stamp) && !stamp->has_date && stamp->has_hours &&
           stamp->second_of_day <= DAY_S;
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

int32_t stamp_local_day(const struct stamp *stamp)
{
    return stamp->has_offset ? civil_local_day((int64_t)floor(stamp_time_s(stamp)), NULL)
                             : stamp->day;
}
