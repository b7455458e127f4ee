#include "ward/service_hours.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"

enum {
    DAY_MIN = DAY_S / MINUTE_S,
    WEEKDAY_OF_EPOCH = 3, /* 1 January 1970 was a Thursday */
};

static const char *const WEEKDAYS[] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", NULL};

/* The minute of the day for "8:00" or "24:00"; otherwise -1. */
static int read_clock(const char *text)
{
    char *end;
    long hour = strtol(text, &end, 10);
    if (end == text || end > text + 2 || *end != ':' || strlen(end) != 3 || strchr(end + 1, ':'))
        return -1;
    long minute = strtol(end + 1, NULL, 10);
    return minute < 60 && 60 * hour + minute <= DAY_MIN ? (int)(60 * hour + minute) : -1;
}

static bool open_span(const char *span, struct service_hours *hours)
{
    char days[2][4] = {""}, clocks[2][6], rest;
    if (sscanf(span, " %3[A-Za-z] - %3[A-Za-z] %5[0-9:] - %5[0-9:] %c", days[0], days[1], clocks[0],
               clocks[1], &rest) != 4 &&
        sscanf(span, " %3[A-Za-z] %5[0-9:] - %5[0-9:] %c", days[0], clocks[0], clocks[1], &rest) !=
            3)
        return false;
    int first = text_choice(days[0], WEEKDAYS);
    int last = *days[1] ? text_choice(days[1], WEEKDAYS) : first;
    int start_min = read_clock(clocks[0]), end_min = read_clock(clocks[1]);
    if (first < 0 || last < 0 || start_min < 0 || end_min < 0 || start_min == end_min)
        return false;
    end_min += end_min < start_min ? DAY_MIN : 0;
    for (int day = first; day <= last + (last < first ? 7 : 0); day++) {
        for (int minute = start_min; minute < end_min; minute++) {
            int bit = (day * DAY_MIN + minute) % WEEK_MIN;
            hours->is_closed[bit / 8] &= (uint8_t) ~(1U << bit % 8);
        }
    }
    return end_min > start_min;
}

bool service_hours_parse(const char *text, struct service_hours *hours, struct error *error)
{
    memset(hours, *text ? 0xFF : 0, sizeof *hours);
    AUTO(free) char *copy = memory_copy_text(text);
    for (char *rest = *text ? copy : NULL, *span; (span = strsep(&rest, ",;"));)
        if (!open_span(span, hours))
            return FAIL(error,
                        "'%s' is not days and hours; write them as Mon-Fri 08:00-18:00, "
                        "Sat 09:00-13:00",
                        span + strspn(span, " "));
    return true;
}

bool service_hours_include(const struct service_hours *hours, int64_t time_s)
{
    int clock_s;
    int32_t day = civil_local_day(time_s, &clock_s);
    int bit = (day + WEEKDAY_OF_EPOCH) % 7 * DAY_MIN + clock_s / MINUTE_S;
    return !(hours->is_closed[bit / 8] >> bit % 8 & 1);
}
