/*
 * What tells others how the ward itself is, without its database: a heartbeat while it is healthy,
 * and an alarm to every recipient when it cannot store.
 */
#pragma once

#include <stdint.h>

#include "ward/job.h"
#include "ward/settings.h"

/* Start it as {settings}. */
struct lifeline {
    const struct ward_settings *settings;
    struct job heartbeat, alarm;
    int64_t beat_s, alarm_s; /* when each was last begun */
    bool has_beat_failed, has_alarm_arrived;
};

bool lifeline_is_beat_due(struct lifeline *lifeline, int64_t now_s);

/* Only when one is due, and the ward has just been found healthy. */
void lifeline_beat(struct lifeline *lifeline, int64_t now_s);

/* Call it for as long as the ward cannot store. It repeats the alarm every few hours. */
void lifeline_raise_alarm(struct lifeline *lifeline, int64_t now_s);

void lifeline_finish(struct lifeline *lifeline);
