#include "base/civil.h"

#include <limits.h>
#include <string.h>
#include <time.h>

const char *const date_order_names[] = {"auto", "dmy", "mdy", NULL};

static struct tm midnight_of(int32_t day)
{
    struct tm utc = {0};
    gmtime_r(&(time_t){(time_t)day * DAY_S}, &utc);
    return utc;
}

static struct tm local_clock(int64_t time_s)
{
    struct tm local = {0};
    localtime_r(&(time_t){time_s}, &local);
    return local;
}

int32_t civil_day(struct civil_date date)
{
    struct tm utc = {.tm_year = date.year - 1900, .tm_mon = date.month - 1, .tm_mday = date.day};
    return (int32_t)(timegm(&utc) / DAY_S);
}

struct civil_date civil_date(int32_t day)
{
    struct tm utc = midnight_of(day);
    return (struct civil_date){utc.tm_year + 1900, utc.tm_mon + 1, utc.tm_mday};
}

bool civil_date_is_valid(struct civil_date date)
{
    /* timegm() carries a day or a month that is out of range into the next. */
    struct civil_date real = civil_date(civil_day(date));
    return date.year >= 1 && date.year <= 9999 && real.month == date.month && real.day == date.day;
}

static int64_t utc_offset_s(int64_t time_s)
{
    return local_clock(time_s).tm_gmtoff;
}

int32_t civil_local_day(int64_t time_s, int *second_of_day)
{
    struct tm local = local_clock(time_s);
    int second = local.tm_hour * HOUR_S + local.tm_min * MINUTE_S + local.tm_sec;
    if (second_of_day)
        *second_of_day = second;
    return (int32_t)((time_s + local.tm_gmtoff - second) / DAY_S);
}

int64_t civil_local_time(int32_t day, int second_of_day)
{
    int64_t wall_s = (int64_t)day * DAY_S + second_of_day;
    int64_t by_old_offset = wall_s - utc_offset_s(wall_s - DAY_S);
    if (by_old_offset + utc_offset_s(by_old_offset) == wall_s)
        return by_old_offset;
    int64_t by_new_offset = wall_s - utc_offset_s(wall_s + DAY_S);
    while (by_new_offset + utc_offset_s(by_new_offset) < wall_s)
        by_new_offset += MINUTE_S; /* a skipped time: walk up to the jump */
    return by_new_offset;
}

struct civil_text civil_date_text(int32_t day)
{
    struct tm utc = midnight_of(day);
    struct civil_text out = {""};
    strftime(out.text, sizeof out.text, "%4Y-%m-%d", &utc);
    return out;
}

struct civil_text civil_time_text(int64_t time_s)
{
    struct tm local = local_clock(time_s);
    struct civil_text out = {""};
    char *minutes = out.text + strftime(out.text, sizeof out.text, "%4Y-%m-%dT%T%z", &local) - 2;
    memmove(minutes + 1, minutes, 2); /* strftime() has no offset with a colon */
    *minutes = ':';
    return out;
}

bool civil_parse_date(const char *text, int32_t *day)
{
    struct tm utc = {0};
    if (!strptime(text, "%F", &utc) || utc.tm_year + 1900 < 1)
        return false;
    /* strptime() also takes 2026-2-31, which is not written back as it came. */
    int32_t parsed = (int32_t)(timegm(&utc) / DAY_S);
    if (strcmp(civil_date_text(parsed).text, text) != 0)
        return false;
    *day = parsed;
    return true;
}

bool civil_parse_time(const char *text, int64_t *time_s)
{
    struct tm clock = {0};
    const char *end = strptime(text, "%FT%T%z", &clock);
    if (!end || *end)
        return false;
    int64_t offset_s = clock.tm_gmtoff; /* timegm() clears it */
    *time_s = timegm(&clock) - offset_s;
    return true;
}

const char *civil_zone_name(void)
{
    const char *name = getenv("TZ");
    tzset();
    return name && *name ? name + (*name == ':') : tzname[0];
}

bool civil_zone_exists(const char *name)
{
    char path[PATH_MAX];
    char magic[4];
    snprintf(path, sizeof path, "/usr/share/zoneinfo/%s", name);
    AUTO(fclose) FILE *file = strstr(name, "..") ? NULL : fopen(path, "re");
    return file && fread(magic, sizeof magic, 1, file) == 1 &&
           memcmp(magic, "TZif", sizeof magic) == 0;
}

bool civil_use_zone(const char *name, struct error *error)
{
    if (name[0]) {
        if (!civil_zone_exists(name))
            return FAIL(error, "unknown time zone '%s'; see timedatectl list-timezones", name);
        setenv("TZ", name, 1);
    }
    tzset();
    return true;
}
