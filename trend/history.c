#include "trend/history.h"

#include <math.h>
#include <string.h>

void history_expire(struct history *history, int32_t today)
{
    size_t expired = history_find(history, today - TREND_HISTORY_DAYS + 1);
    history->count -= expired;
    memmove(history->readings, history->readings + expired,
            history->count * sizeof(struct reading));
}

void history_add(struct history *history, struct reading reading)
{
    history_expire(history, reading.day);
    history->readings[history->count++] = reading;
}

size_t history_find(const struct history *history, int32_t day)
{
    size_t first = 0, end = history->count;
    while (first < end) {
        size_t middle = (first + end) / 2;
        if (history->readings[middle].day < day)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

const struct reading *history_on(const struct history *history, int32_t day)
{
    size_t at = history_find(history, day);
    return at < history->count && history->readings[at].day == day ? &history->readings[at] : NULL;
}

double history_last_rate(const struct history *history, int32_t first_day, int32_t last_day)
{
    size_t end = history_find(history, last_day + 1);
    return end > history_find(history, first_day) ? history->readings[end - 1].rate_bpm : NAN;
}

double history_previous_rate(const struct history *history, int32_t day)
{
    size_t end = history_find(history, day);
    if (end > 0 && reading_is_closed(&history->readings[end - 1]))
        return NAN;
    return history_last_rate(history, day - MAX_NEIGHBOUR_DAYS, day - 1);
}
