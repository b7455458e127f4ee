#include "ward/notify/lifeline.h"

#include "base/civil.h"
#include "ward/log.h"
#include "ward/notify/bulletin.h"
#include "ward/notify/send.h"

enum {
    ALARM_AGAIN_S = 6 * HOUR_S,
    ALARM_RETRY_S = 5 * MINUTE_S, /* if it reached nobody */
};

static void beat(void *context)
{
    struct lifeline *lifeline = context;
    struct outcome outcome = send_heartbeat(lifeline->settings, &lifeline->heartbeat.must_stop);
    bool has_failed = outcome.delivery != DELIVERY_DONE;
    if (has_failed && !lifeline->has_beat_failed)
        ward_log(LOG_WARNING, "heartbeat_failed", "heartbeat_url: %s", outcome.cause.text);
    lifeline->has_beat_failed = has_failed;
}

bool lifeline_is_beat_due(struct lifeline *lifeline, int64_t now_s)
{
    job_collect(&lifeline->heartbeat);
    return *lifeline->settings->heartbeat_url && !lifeline->heartbeat.is_started &&
           llabs(now_s - lifeline->beat_s) >= lifeline->settings->heartbeat_interval_s;
}

void lifeline_beat(struct lifeline *lifeline, int64_t now_s)
{
    lifeline->beat_s = now_s;
    job_start(&lifeline->heartbeat, beat, lifeline);
}

static void note_arrival(const struct addressee *to, const struct outcome *outcome, void *context)
{
    (void)to;
    struct lifeline *lifeline = context;
    lifeline->has_alarm_arrived |= outcome->delivery == DELIVERY_DONE;
}

static void tell_everyone(void *context)
{
    struct lifeline *lifeline = context;
    struct bulletin_item item = {"ward_failed", "The ward cannot store, so no alert reaches you",
                                 .path = "/"};
    json_auto_t *notification = bulletin_of_one(lifeline->settings, item, lifeline->alarm_s);
    lifeline->has_alarm_arrived = false;
    send_to_everyone(lifeline->settings, notification, &lifeline->alarm.must_stop, note_arrival,
                     lifeline);
}

void lifeline_raise_alarm(struct lifeline *lifeline, int64_t now_s)
{
    job_collect(&lifeline->alarm);
    if (lifeline->alarm.is_started ||
        llabs(now_s - lifeline->alarm_s) <
            (lifeline->has_alarm_arrived ? ALARM_AGAIN_S : ALARM_RETRY_S))
        return;
    lifeline->alarm_s = now_s;
    job_start(&lifeline->alarm, tell_everyone, lifeline);
}

void lifeline_finish(struct lifeline *lifeline)
{
    job_finish(&lifeline->heartbeat);
    job_finish(&lifeline->alarm);
}
