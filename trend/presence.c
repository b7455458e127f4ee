#include "trend/presence.h"

#include "base/civil.h"

const char *const machine_activity_names[] = {"unknown", "running", "off", NULL};

enum {
    /* Longer than a restart plus the 20 minutes that a power cut can leave unsaved. */
    MIN_OUTAGE_S = 30 * MINUTE_S,
    /* A shorter break is too far under any limit to say anything about the habit. */
    MIN_BREAK_S = HOUR_S,
    /* Kinks, or a machine that is lost for a while, can give a few rates on an empty tube. They
     * must not end a break. */
    MIN_BREATHING_S = 5 * MINUTE_S,
    /* Breathing that gives no rate may be something else, so it must last longer. */
    MIN_UNCLEAR_S = 15 * MINUTE_S,
    /* Phases this close together count as one run, since faint breathing is found only at times. */
    MAX_PHASE_GAP_S = 5 * MINUTE_S,
    /* After an outage, the time for a machine to warm up and for the patient to be found again. */
    SETTLING_S = 15 * MINUTE_S,
};

static int64_t earlier_of(int64_t a_s, int64_t b_s)
{
    return a_s < b_s ? a_s : b_s;
}

static int64_t later_of(int64_t a_s, int64_t b_s)
{
    return a_s > b_s ? a_s : b_s;
}

/* The clock was ahead and has been put back. A break can then only be counted from now. */
static void rewind_to(struct presence *presence, int64_t now_s)
{
    presence->began_s = earlier_of(presence->began_s, now_s);
    presence->breathing_s = earlier_of(presence->breathing_s, now_s);
    presence->notice_ended_s = earlier_of(presence->notice_ended_s, now_s);
    presence->running_s = presence->resumed_s = now_s;
    presence->phase_end_s = presence->run.end_s = 0;
}

struct gap presence_advance(struct presence *presence, int64_t now_s)
{
    if (!presence->began_s)
        presence->began_s = presence->resumed_s = presence->running_s = presence->breathing_s =
            now_s;
    if (presence->running_s - now_s >= MIN_OUTAGE_S)
        rewind_to(presence, now_s);
    struct gap outage = {0};
    if (now_s - presence->running_s >= MIN_OUTAGE_S) {
        outage = (struct gap){presence->running_s, now_s};
        presence->resumed_s = now_s;
    }
    if (now_s - presence->phase_end_s > MAX_PHASE_GAP_S)
        presence->machine = MACHINE_IS_UNKNOWN;
    presence->running_s = later_of(presence->running_s, now_s);
    return outage;
}

/*
 * A break that was mostly not observed is the gateway's, unless it is off whenever the machine is.
 * One of over a day is kept in any case, since those days were not spent on the therapy here.
 */
static bool shows_habit(const struct presence *presence, struct gap ended)
{
    int64_t length_s = ended.end_s - ended.start_s;
    return length_s >= MIN_BREAK_S &&
           (2 * presence->vacant_s >= length_s || presence->power_is_shared || length_s >= DAY_S);
}

struct gap presence_add_phase(struct presence *presence, enum therapy_state state, bool has_rate,
                              struct gap phase)
{
    static const enum machine_activity machines[THERAPY_STATES] = {
        [THERAPY_OFF] = MACHINE_IS_OFF,
        [THERAPY_IDLE] = MACHINE_IS_RUNNING,
        [THERAPY_IN_USE] = MACHINE_IS_RUNNING,
        [THERAPY_UNUSABLE] = MACHINE_IS_UNKNOWN,
    };
    presence->machine = machines[state];
    presence->phase_end_s = phase.end_s;
    presence->running_s = later_of(presence->running_s, phase.end_s);
    if (state == THERAPY_OFF || state == THERAPY_IDLE)
        presence->vacant_s += phase.end_s - phase.start_s;
    if (state != THERAPY_IN_USE)
        return (struct gap){0};

    if (phase.start_s - presence->run.end_s > MAX_PHASE_GAP_S) {
        presence->run.start_s = phase.start_s;
        presence->run_used_s = presence->run_rated_s = 0;
    }
    presence->run.end_s = phase.end_s;
    presence->run_used_s += phase.end_s - phase.start_s;
    presence->run_rated_s += has_rate ? phase.end_s - phase.start_s : 0;
    if (presence->run_rated_s < MIN_BREATHING_S && presence->run_used_s < MIN_UNCLEAR_S)
        return (struct gap){0};

    struct gap ended = {presence->breathing_s, presence->run.start_s};
    if (!shows_habit(presence, ended))
        ended = (struct gap){0};
    presence->breathing_s = phase.end_s;
    presence->vacant_s = 0;
    return ended;
}

bool presence_needs_notice(const struct presence *presence)
{
    return !presence->notice_since_s && presence->running_s - presence->resumed_s >= SETTLING_S &&
           (double)(presence->running_s - presence->breathing_s) >=
               presence->break_limit_h * HOUR_S;
}

bool presence_ends_notice(const struct presence *presence)
{
    return presence->notice_since_s && presence->breathing_s != presence->notice_since_s &&
           presence->breathing_s == presence->run.end_s;
}
