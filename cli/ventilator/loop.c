#include "cli/ventilator/loop.h"

#include <math.h>

#include "base/civil.h"
#include "base/units.h"
#include "cli/ventilator/display.h"
#include "cli/ventilator/keys.h"

/* Twenty blocks missed, and a third of a breath: without samples, no pressure limit can act. */
static const double STALE_S = 0.1;
/* Well under any PEEP, and under the flow of any leak or breath worth the name. */
static const double AT_REST[RIG_CHANNELS] = {1 * PA_PER_CMH2O, 0.5 / MINUTE_S};

static void take_block(struct session *session, const struct block *block)
{
    struct ventilator *ventilator = &session->ventilator;
    if (block->gap_before || session->stale)
        ventilator_interrupt(ventilator, fmax(0, block->start_s - ventilator->time_s));
    for (size_t i = 0; i < block->count; i++) {
        bool listening = ventilator->trigger.stage == VENTILATOR_LISTEN;
        struct ventilator_news news = ventilator_step(ventilator, block->samples[RIG_PRESSURE][i],
                                                      block->samples[RIG_FLOW][i]);
        if (news.started)
            session->inspired_s = session->rig.received_s;
        if (session->simulated)
            infant_score_step(&session->score, &session->infant, listening,
                              news.started == BREATH_TRIGGERED);
        display_sample(session);
        if (news.completed)
            display_breath(session);
    }
}

/* All that has come, so that the valve answers the newest sample and never a backlog. */
static bool take_samples(struct session *session, struct error *error)
{
    struct block block;
    enum source_result result;
    session->stale = rig_silence_s(&session->rig) > STALE_S;
    while ((result = rig_read(&session->rig, &block, error)) == SOURCE_BLOCK)
        take_block(session, &block);
    return result == SOURCE_AGAIN;
}

/* The deadline holds the valve to Ti on the wall clock too, whatever becomes of this process. */
static void drive_valve(struct session *session)
{
    const struct ventilator *ventilator = &session->ventilator;
    double left_s =
        session->inspired_s + ventilator->settings.inspiration_s - session->rig.received_s;
    bool on = ventilator_valve_on(ventilator) && !session->stale;
    rig_hold(&session->rig, on ? fmin(left_s, STALE_S) : 0);
}

static void follow_alarms(struct session *session)
{
    for (int alarm = 0; alarm < SESSION_ALARMS; alarm++) {
        bool raised = alarm == ALARM_STALE ? session->stale : session->ventilator.alarms[alarm];
        if (raised == session->alarms[alarm])
            continue;
        session->alarms[alarm] = raised;
        session->alarm_counts[alarm] += raised;
        display_alarm(session, alarm);
    }
}

bool session_run(struct session *session, struct error *error)
{
    if (!rig_zero(&session->rig, AT_REST, &session->zeroed, error))
        return false;
    ventilator_interrupt(&session->ventilator, session->rig.time_s);
    display_start(session);
    while (session->rig.time_s < session->duration_s && !session->quit && !console_interrupted()) {
        if (!take_samples(session, error))
            return false;
        drive_valve(session);
        follow_alarms(session);
        for (int key; (key = console_key(&session->console));)
            if (keys_press(session, key))
                display_settings(session);
        display_refresh(session);
        if (!rig_wait(&session->rig, error))
            return false;
    }
    return true;
}
