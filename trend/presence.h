/* When breathing was last seen, and when the gateway was last running. Times are Unix seconds. */
#pragma once

#include <stddef.h>

#include "base/records.h"

/* A break in the breathing seen, or an outage of the gateway. All zero is none. */
struct gap {
    int64_t start_s, end_s;
};

enum machine_activity {
    MACHINE_IS_UNKNOWN,
    MACHINE_IS_RUNNING,
    MACHINE_IS_OFF,
};

/* "unknown", "running", "off", NULL */
extern const char *const machine_activity_names[];

/* All zero before monitoring has begun. */
struct presence {
    int64_t began_s;     /* when this patient's monitoring began */
    int64_t resumed_s;   /* when the gateway came back from its last outage */
    int64_t running_s;   /* the latest time at which the gateway was running */
    int64_t breathing_s; /* when breathing was last seen; began_s if it never was */

    int64_t phase_end_s;           /* of the newest phase */
    enum machine_activity machine; /* as that phase showed it */

    /* The latest phases in use that lie close together, and the time that they add up to. */
    struct gap run;
    int64_t run_used_s;
    int64_t run_rated_s; /* the part of it that gave a rate */
    int64_t vacant_s;    /* time since breathing_s in which the tubing was seen to be unused */

    int64_t notice_since_s; /* breathing_s as it was when the open notice was sent; else 0 */
    int64_t notice_ended_s; /* when breathing was seen again after the last notice; else 0 */
    double usual_break_h;   /* see struct break_habit */
    double break_limit_h;
    bool power_is_shared; /* see trend/power.h */
    int64_t reviewed_s;   /* when those three were last worked out; 0 after a restart */
};

/* Notes that the gateway is running. Returns the outage that this ends, if any. */
struct gap presence_advance(struct presence *presence, int64_t now_s);

/*
 * Call presence_advance() first. Returns the break that this phase ends, if that says something
 * about the patient's habit.
 */
struct gap presence_add_phase(struct presence *presence, enum therapy_state state, bool has_rate,
                              struct gap phase);

/* Whether a "no breathing seen" notice is due, and has not been sent. */
bool presence_needs_notice(const struct presence *presence);

/* Whether breathing has been seen since the open notice was sent. */
bool presence_ends_notice(const struct presence *presence);
