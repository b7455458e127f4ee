#include "trend/power.h"

#include <math.h>

#include "base/civil.h"

/* Of the time without power. A machine that is starting can look off for a moment. */
static const double MAX_OFF_SHARE = 0.1;

enum {
    /* The pattern is an outage on three of the last four days with use. It ends with none. */
    USED_DAYS = 4,
    OUTAGE_DAYS = 3,
    MIN_USE_S = 30 * MINUTE_S,
    /* An outage is dated from the last save, so the machine may have run for this much of it. */
    UNSAVED_S = 20 * MINUTE_S,
};

struct power_day {
    double used_s, off_s;
    double outage_s; /* the whole length of those that began on it */
};

static void add_slot(struct power_day *day, const struct slot *slot, const struct gap *outages,
                     size_t count)
{
    day->used_s += slot->state_s[THERAPY_IN_USE];
    day->off_s += slot->state_s[THERAPY_OFF];
    for (const struct gap *outage = outages; outage < outages + count; outage++)
        if (outage->start_s >= slot->start_s && outage->start_s < slot->end_s)
            day->outage_s += (double)(outage->end_s - outage->start_s);
}

bool power_is_shared(const struct slot *slots, size_t slot_count, const struct gap *outages,
                     size_t outage_count, bool was_shared)
{
    int used_days = 0, outage_days = 0;
    double off_s = 0, outage_s = 0;
    for (size_t end = slot_count; end > 0 && used_days < USED_DAYS;) {
        struct power_day day = {0};
        for (int32_t date = slots[end - 1].id.day; end > 0 && slots[end - 1].id.day == date; end--)
            add_slot(&day, &slots[end - 1], outages, outage_count);
        off_s += day.off_s;
        if (day.used_s < MIN_USE_S)
            continue;
        used_days++;
        outage_days += day.outage_s > 0;
        outage_s += day.outage_s;
    }
    if (off_s > MAX_OFF_SHARE * outage_s)
        return false;
    return was_shared ? outage_days > 0 || used_days < USED_DAYS : outage_days >= OUTAGE_DAYS;
}

void power_count_outages_as_off(struct slot *slots, size_t slot_count, const struct gap *outages,
                                size_t outage_count)
{
    for (struct slot *slot = slots; slot < slots + slot_count; slot++) {
        for (const struct gap *outage = outages; outage < outages + outage_count; outage++) {
            double from_s = fmax((double)(outage->start_s + UNSAVED_S), (double)slot->start_s);
            double to_s = fmin((double)outage->end_s, (double)slot->end_s);
            slot->state_s[THERAPY_OFF] += fmin(fmax(0, to_s - from_s), slot_unobserved_s(slot));
        }
    }
}
