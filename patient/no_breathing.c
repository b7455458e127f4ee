#include "patient/no_breathing.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "patient/notices.h"
#include "storage/given.h"
#include "storage/notices.h"
#include "storage/presence.h"
#include "trend/power.h"
#include "uplink/message/news.h"

enum {
    /* The recorder saves the presence with its phases. Without any, it is saved this often. */
    SAVE_INTERVAL_S = 20 * MINUTE_S,
    /* Between breaks and outages, the habit and the power change only as the days pass. */
    REVIEW_INTERVAL_S = 6 * HOUR_S,
};

struct ended_gap {
    enum gap_kind kind;
    struct gap gap;
};

/* `ended` may be NULL. */
static void write_presence(struct transaction *work, const void *context)
{
    const struct ended_gap *ended = context;
    if (ended)
        store_put_gap(work->store, ended->kind, ended->gap);
    store_put_presence(work->store, &work->patient->presence);
}

struct break_habit no_breathing_habit(struct store *store, const struct presence *presence)
{
    size_t count;
    AUTO(free) struct gap *breaks = store_gaps(store, GAP_BREAK, 0, &count);
    return break_habit_with_given(
        break_habit_of(breaks, count, presence->began_s, presence->breathing_s),
        store_given_break_h(store), presence->breathing_s - presence->began_s);
}

static void learn_habit(struct patient *patient)
{
    struct presence *presence = &patient->presence;
    struct break_habit habit = no_breathing_habit(patient->store, presence);
    presence->usual_break_h = habit.usual_h;
    presence->break_limit_h = habit.limit_h;
}

/* The open slot counts too, since the outage that has just ended began in it. */
static bool has_shared_power(const struct patient *patient)
{
    const struct slot *open = &patient->open.slot;
    int32_t today = open->id.day;
    size_t slot_count, outage_count;
    AUTO(free)
    struct slot *closed =
        store_slots(patient->store, today - POWER_HISTORY_DAYS, today, &slot_count);
    AUTO(free) struct slot *slots = memory_new(slot_count + 1, sizeof *slots);
    for (size_t i = 0; i < slot_count; i++)
        slots[i] = closed[i];
    slots[slot_count] = *open;
    AUTO(free)
    struct gap *outages = store_gaps(patient->store, GAP_OUTAGE, slots->start_s, &outage_count);
    return power_is_shared(slots, slot_count + 1, outages, outage_count,
                           patient->presence.power_is_shared);
}

static void check_power(struct patient *patient)
{
    bool was_shared = patient->presence.power_is_shared;
    bool is_shared = !patient->settings.has_no_machine && has_shared_power(patient);
    patient->presence.power_is_shared = is_shared;
    if (is_shared != was_shared)
        patient_write(patient, write_presence, NULL);
    if (is_shared)
        fault_report(patient, FAULT_GATEWAY_POWER_SHARED,
                     "it is off for a time on most days, and never sees the machine off");
    else
        fault_clear(patient, FAULT_GATEWAY_POWER_SHARED);
}

void no_breathing_advance(struct patient *patient, double time_s)
{
    struct presence *presence = &patient->presence;
    int64_t before_s = presence->running_s;
    struct gap outage = presence_advance(presence, llround(time_s));
    if (outage.end_s)
        patient_write(patient, write_presence, &(struct ended_gap){GAP_OUTAGE, outage});
    if (outage.end_s || llabs(presence->running_s - presence->reviewed_s) >= REVIEW_INTERVAL_S) {
        presence->reviewed_s = presence->running_s;
        learn_habit(patient);
        check_power(patient);
    } else if (presence->running_s - presence->phase_end_s >= SAVE_INTERVAL_S &&
               presence->running_s / SAVE_INTERVAL_S != before_s / SAVE_INTERVAL_S) {
        patient_write(patient, write_presence, NULL);
    }
}

static void write_opening(struct transaction *work, const void *presence)
{
    store_put_presence(work->store, presence);
    struct news news = news_of_no_breathing(presence);
    notices_tell(work, &news);
}

static void write_ending(struct transaction *work, const void *before)
{
    store_put_presence(work->store, &work->patient->presence);
    struct news news = news_of_breathing_again(before);
    notices_tell(work, &news);
}

void no_breathing_add_phase(struct patient *patient, const struct phase *phase, double start_s)
{
    struct presence *presence = &patient->presence;
    struct gap ended =
        presence_add_phase(presence, phase->state, !isnan(phase->rate_bpm),
                           (struct gap){llround(start_s), llround(start_s + phase->duration_s)});
    if (patient->settings.has_no_machine)
        presence->machine = MACHINE_IS_UNKNOWN;
    if (presence_ends_notice(presence)) {
        struct presence before = *presence;
        presence->notice_since_s = 0;
        presence->notice_ended_s = presence->run.start_s;
        patient_write(patient, write_ending, &before);
    }
    if (ended.end_s) {
        patient_write(patient, write_presence, &(struct ended_gap){GAP_BREAK, ended});
        learn_habit(patient);
    }
}

void no_breathing_tick(struct patient *patient)
{
    struct presence *presence = &patient->presence;
    if (!presence_needs_notice(presence))
        return;
    presence->notice_since_s = presence->breathing_s;
    patient_write(patient, write_opening, presence);
}

void no_breathing_close(struct transaction *work)
{
    struct notice notice = store_notice(work->store, NOTICE_NO_BREATHING);
    if (!notice.open)
        return;
    struct news news = news_of_closed_no_breathing(&notice, &work->patient->presence);
    notices_tell(work, &news);
}
