/* The alert rules on made-up rates, which are given as a rise over a usual 16/min. */
#pragma once

#include <math.h>

#include "tests/support/suite.h"
#include "trend/trend.h"

#define USUAL_BPM 16.0

/* A test has one, and begins by starting it. */
extern struct trend_rig {
    struct trend trend;
    int32_t today; /* the next day to be lived; at first 1 January 2026 */
    int events[EPISODE_RESOLVED + 1];
    struct verdict last;       /* the latest verdict that had a rate */
    struct verdict last_event; /* the latest that had an event */
} rig;

/* With the default settings, which the test may then change in rig.trend. */
void rig_start(void);

/* Judges one slot of today. */
struct verdict rig_judge(enum slot_kind kind, double rate_bpm);

/* Whole days with each slot at a rise in percent, or NAN for no rate. Each returns rig.last. */
struct verdict rig_slots(int days, double night, double day, double evening);
struct verdict rig_days(int days, double rise_percent);
struct verdict rig_nights(int days, double rise_percent);

static inline double rise_to(double rate_bpm)
{
    return 100 * (rate_bpm / USUAL_BPM - 1);
}

#define assert_events(opened, escalated, resolved)                                    \
    ck_assert_msg(rig.events[EPISODE_OPENED] == (opened) &&                           \
                      rig.events[EPISODE_ESCALATED] == (escalated) &&                 \
                      rig.events[EPISODE_RESOLVED] == (resolved),                     \
                  "opened %d, escalated %d, resolved %d", rig.events[EPISODE_OPENED], \
                  rig.events[EPISODE_ESCALATED], rig.events[EPISODE_RESOLVED])

#define assert_near(value, expected) ck_assert_double_eq_tol(value, expected, 0.005)
