#include "base/civil.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <time.h>

const char *const date_order_names[] = {"auto", "dmy", "mdy", NULL};

/* The Gregorian calendar repeats every 400 years. Years start in March here, so leap days are last.
 */
enum {
    ERA_DAYS = 146097,
    MARCH_0000_TO_1970_DAYS = 719468,
};

static int64_t floor_divide(int64_t number, int64_t divisor)
{
    return (number - (number < 0 ? divisor - 1 : 0)) / divisor;
}

static int days_before_year(int year_of_era)
{
    return year_of_era * 365 + year_of_era / 4 - year_of_era / 100;
}

int32_t civil_day(struct civil_date date)
{
    int year = date.year - (date.month <= 2);
    int era = (int)floor_divide(year, 400);
    int day_of_year = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    return era * ERA_DAYS + days_before_year(year - era * 400) + day_of_year -
           MARCH_0000_TO_1970_DAYS;
}

struct civil_date civil_date(int32_t day)
{
    time_t midnight = (time_t)day * DAY_S;
    struct tm utc = {0};
    gmtime_r(&midnight, &utc);
    return (struct civil_date){utc.tm_year + 1900, utc.tm_mon + 1, utc.tm_mday};
}

bool civil_date_is_valid(struct civil_date date)
{
    return date.year >= 1 && date.year <= 9999 && date.month >= 1 && date.month <= 12 &&
           date.day >= 1 && date.day <= 31 && civil_date(civil_day(date)).day == date.day;
}

static int64_t utc_offset_s(int64_t time_s)
{
    time_t instant = (time_t)time_s;
    struct tm local = {0};
    localtime_r(&instant, &local);
    return local.tm_gmtoff;
}

int32_t civil_local_day(int64_t time_s, int *second_of_day)
{
    int64_t wall_s = time_s + utc_offset_s(time_s);
    int64_t day = floor_divide(wall_s, DAY_S);
    if (second_of_day)
        *second_of_day = (int)(wall_s - day * DAY_S);
    return (int32_t)day;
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
    struct civil_date date = civil_date(day);
    struct civil_text out;
    snprintf(out.text, sizeof out.text, "%04d-%02d-%02d", date.year, date.month, date.day);
    return out;
}

struct civil_text civil_time_text(int64_t time_s)
{
    int second;
    int32_t day = civil_local_day(time_s, &second);
    int offset_min = (int)(utc_offset_s(time_s) / MINUTE_S);
    struct civil_text out;
    snprintf(out.text, sizeof out.text, "%.10sT%02d:%02d:%02d%c%02d:%02d",
             civil_date_text(day).text, second / HOUR_S, second / MINUTE_S % 60, second % 60,
             offset_min < 0 ? '-' : '+', abs(offset_min) / 60, abs(offset_min) % 60);
    return out;
}

bool civil_parse_date(const char *text, int32_t *day)
{
    static const char shape[] = "0000-00-00";
    for (size_t i = 0; i < sizeof shape; i++)
        if (shape[i] == '0' ? !isdigit((unsigned char)text[i]) : text[i] != shape[i])
            return false;
    struct civil_date date = {(int)strtol(text, NULL, 10), (int)strtol(text + 5, NULL, 10),
                              (int)strtol(text + 8, NULL, 10)};
    if (!civil_date_is_valid(date))
        return false;
    *day = civil_day(date);
    return true;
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
