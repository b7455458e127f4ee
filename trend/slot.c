#include "trend/slot.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"

/* A step from phase to phase of under this share is still. */
static const double STILL_SHARE = 0.01;
/* A machine whose turns jitter makes larger steps, but stays this near its mean for hours. */
static const double NEAR_SHARE = 0.02;
static const size_t LONG_RATES = 240;
/* Of the rates. With more that are still, or near, they are too constant. */
static const double MAX_CONSTANT_SHARE = 0.8;
/* A signal near that limit must not pass for a person's in every other slot. */
static const double MAX_SHARE_IN_DOUBT = 0.6;

const char *const slot_names[] = {"night", "day", "evening", NULL};

struct slot_id slot_numbered(int64_t number)
{
    int kind = (int)((number % SLOT_KINDS + SLOT_KINDS) % SLOT_KINDS);
    return (struct slot_id){(int32_t)((number - kind) / SLOT_KINDS), kind};
}

struct slot_id slot_next(struct slot_id id)
{
    return slot_numbered(slot_number(id) + 1);
}

static int64_t start_of(const struct slot_settings *settings, struct slot_id id)
{
    const int starts_min[] = {settings->night_start_min, settings->day_start_min,
                              settings->evening_start_min};
    bool on_the_eve = id.kind == SLOT_NIGHT && settings->night_start_min > settings->day_start_min;
    return civil_local_time(id.day - on_the_eve, starts_min[id.kind] * MINUTE_S);
}

struct slot_id slot_at(const struct slot_settings *settings, int64_t time_s)
{
    /* By instants: the clock's reading would go back a slot in the hour that autumn repeats. */
    struct slot_id id = {civil_local_day(time_s, NULL) + 1, SLOT_NIGHT};
    while (start_of(settings, id) > time_s)
        id = slot_numbered(slot_number(id) - 1);
    return id;
}

void slot_clear_values(struct slot *slot)
{
    for (int id = 0; id < SIGNAL_COUNT; id++)
        slot->values[id] = NAN;
}

struct slot slot_empty(const struct slot_settings *settings, struct slot_id id)
{
    struct slot slot = {
        .id = id,
        .start_s = start_of(settings, id),
        .end_s = start_of(settings, slot_next(id)),
        .rate_bpm = NAN,
    };
    slot_clear_values(&slot);
    return slot;
}

bool slot_is_covered(const struct slot *slot, double unrated_s)
{
    return unrated_s <= (1 - SLOT_MIN_RATED_SHARE) * slot->state_s[THERAPY_IN_USE];
}

bool slot_rates_vary(const double *rates_bpm, size_t count, bool doubted)
{
    double mean_bpm = stats_mean(rates_bpm, count);
    size_t still = 0;
    size_t near = 0;
    for (size_t i = 1; i < count; i++) {
        still += fabs(rates_bpm[i] - rates_bpm[i - 1]) < STILL_SHARE * rates_bpm[i];
        near += fabs(rates_bpm[i] - mean_bpm) < NEAR_SHARE * mean_bpm;
    }
    double most = (doubted ? MAX_SHARE_IN_DOUBT : MAX_CONSTANT_SHARE) * (double)count;
    return (double)still < most && (count < LONG_RATES || (double)near < most);
}

bool slot_is_observed(const struct slot *slot)
{
    for (int state = 0; state < THERAPY_STATES; state++)
        if (slot->state_s[state] > 0)
            return true;
    return false;
}

double slot_unobserved_s(const struct slot *slot)
{
    double left_s = (double)(slot->end_s - slot->start_s);
    for (int state = 0; state < THERAPY_STATES; state++)
        left_s -= slot->state_s[state];
    return fmax(0, left_s);
}
