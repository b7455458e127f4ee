/* setup's fourth and fifth steps: the daemon's own monitor, on an empty tube and then a patient. */
#include <math.h>

#include "base/civil.h"
#include "base/text.h"
#include "cli/doctor/checklist.h"
#include "cli/setup/dialog.h"
#include "cli/setup/flow.h"
#include "cli/setup/listener.h"
#include "cli/setup/steps.h"
#include "sim/oxygen.h"

static const double LEARN_S = 7 * MINUTE_S;   /* the slowest machines take about four */
static const double PATIENT_S = 3 * MINUTE_S; /* to put the cannula on, and for a few phases */
/* A count by eye is one breath out at each end of the minute, and more when breathing is fast. */
static const double COUNT_ERROR_BPM = 2, COUNT_ERROR_SHARE = 0.15;

enum {
    EMPTY_PHASES = 2, /* in a row with nobody in them; one can be chance */
    COUNT_TRIES = 3,
};

#define MOVE_THE_TAP \
    "Move the tap to the patient's end of the tubing, after any humidifier or long hose."
#define IF_VENTILATED " If a ventilator sets the rate, fit a flow sensor."

static bool has_rate(const struct breath_listener *listener)
{
    return listener->phase.duration_s > 0 && !isnan(listener->phase.rate_bpm);
}

static bool is_saturated(const struct breath_listener *listener)
{
    if (listener->phase.reason != REASON_CLIPPED)
        return false;
    session_fail(listener->reader->session, "saturated",
                 MOVE_THE_TAP " Otherwise fit a sensor with a wider range.",
                 "The pressure swings past the ends of the sensor's range.");
    return true;
}

/* A flow sensor takes the ripple out before its cycle is known, which is needed if that fails. */
static bool knows_empty_tube(const struct breath_listener *listener)
{
    return listener->quiet_phases >= EMPTY_PHASES ||
           (listener->machine_phases >= EMPTY_PHASES && !isnan(listener->view.machine_period_s));
}

static void note_machine(const struct breath_listener *listener)
{
    struct setup_session *session = listener->reader->session;
    const struct oxygen_view *view = &listener->view;
    session->on_tubing = true;
    session->record.machine_pa = view->machine_pa;
    session->record.machine_period_s = view->machine_period_s;
    if (isnan(view->machine_period_s))
        dialog_mark("ok",
                    "It has no steady cycle. The flow sensor takes out its ripple of %.1f Pa.",
                    view->machine_pa);
    else
        dialog_mark("ok",
                    "It turns every %.1f s, with a ripple of %.1f Pa, which is now taken out.",
                    view->machine_period_s, view->machine_pa);
}

static void learn_machine(struct breath_listener *listener)
{
    struct setup_reader *reader = listener->reader;
    struct setup_session *session = reader->session;
    dialog_heading("4 of 7: the machine");
    dialog_say("Leave the machine on and the cannula empty. Learning its cycle takes two to four "
               "minutes.");
    oxygen_monitor_expect_nobody(reader->monitor, true);
    while (reader_follow(reader, !knows_empty_tube(listener) && reader->time_s < LEARN_S,
                         "Learning, for %.0f s so far.", reader->time_s))
        continue;
    oxygen_monitor_expect_nobody(reader->monitor, false);
    if (reader->failed)
        return;
    if (listener->quiet_phases >= EMPTY_PHASES) {
        dialog_mark("ok", "The empty tube is quiet, with no cycle to take out.%s",
                    session->config.oxygen.supply == SUPPLY_CYLINDER
                        ? ""
                        : " If the oxygen comes from a cylinder, set supply: cylinder.");
    } else if (listener->machine_phases >= EMPTY_PHASES) {
        note_machine(listener);
    } else if (!is_saturated(listener)) {
        session_fail(
            session, "machine_not_learnt",
            "Check that nobody is on the cannula, that the tube lies still with no water "
            "in it, and that the supply is set rightly. Let a cold machine warm up. " MOVE_THE_TAP,
            "After %.0f minutes the empty tube %s.", LEARN_S / MINUTE_S,
            listener->phase.state == THERAPY_IN_USE ? "still passes for a patient"
                                                    : "is still too restless to learn");
    }
}

static void explain_no_breaths(struct breath_listener *listener)
{
    struct setup_session *session = listener->reader->session;
    if (is_saturated(listener) || reader_note_silence(listener->reader))
        return;
    if (listener->phase.reason == REASON_CANNOT_HEAR)
        session_fail(session, "machine_drowns_patient",
                     MOVE_THE_TAP
                     " Or fit a flow sensor. Check too that the prongs are in the nose.",
                     "No breaths can be heard over the machine's ripple of %.0f Pa.",
                     listener->view.machine_pa);
    else
        session_fail(session, "no_breaths",
                     "Check that the prongs are in the nose, and that the patient sits still and "
                     "breathes through it. No valve may lie between them and the tap. " MOVE_THE_TAP
                         IF_VENTILATED,
                     "No steady breathing was found in %.0f minutes (%s).", PATIENT_S / MINUTE_S,
                     phase_reason_name(listener->phase.reason));
}

static void await_breaths(struct breath_listener *listener)
{
    struct setup_reader *reader = listener->reader;
    double end_s = reader->time_s + PATIENT_S;
    while (reader_follow(reader, !has_rate(listener) && reader->time_s < end_s,
                         "Listening for breaths, for %.0f s at most.", end_s - reader->time_s))
        continue;
    if (has_rate(listener))
        reader->session->on_tubing = true;
    else if (!reader->failed)
        explain_no_breaths(listener);
}

static bool run_minute(struct breath_listener *listener)
{
    struct setup_reader *reader = listener->reader;
    listener->count.from_s = reader->time_s;
    listener->count.rated_s = listener->count.breaths = 0;
    double end_s = reader->time_s + COUNT_S;
    while (reader_follow(reader, reader->time_s < end_s, "Counting, for %.0f s more.",
                         end_s - reader->time_s))
        continue;
    return !reader->failed;
}

/* The minute's rate is known when its last phase is over, and the margin after a few with a rate.
 */
static bool has_more_to_learn(const struct breath_listener *listener)
{
    double past_s = listener->phase.start_s + listener->phase.duration_s - listener->count.from_s;
    return past_s < COUNT_S ||
           (past_s < 2 * COUNT_S && listener->view.machine_learnt && isnan(listener->view.margin));
}

static void await_minutes_rate(struct breath_listener *listener)
{
    while (reader_follow(listener->reader, has_more_to_learn(listener),
                         "Waiting for breathd's own count."))
        continue;
    if (listener->reader->failed)
        return;
    listener->reader->session->record.margin = listener->view.margin;
    listener->reader->session->record.rate_bpm =
        listener->count.rated_s >= COUNT_S / 2
            ? listener->count.breaths / listener->count.rated_s * MINUTE_S
            : NAN;
}

static bool ask_count(struct breath_listener *listener, struct error *error)
{
    struct setup_session *session = listener->reader->session;
    double *counted_bpm = &session->record.counted_bpm;
    struct typed_answer answer = {""};
    do {
        if (!listener_ask(listener, &answer, "\aSTOP. How many did you count?", error))
            return false;
    } while (!session_has_failed(session) && !(text_to_number(answer.text, counted_bpm) &&
                                               *counted_bpm >= 1 && *counted_bpm < 200));
    return true;
}

/* There is no chest to watch. */
static void count_simulated(struct breath_listener *listener, bool guided)
{
    struct setup_record *record = &listener->reader->session->record;
    double from_s = listener->count.from_s;
    double rate_bpm =
        round(oxygen_simulator_truth(reader_simulator(listener->reader), from_s, from_s + COUNT_S)
                  .rate_bpm);
    if (guided)
        dialog_say("The simulated patient took %.0f breaths.", rate_bpm);
    else if (isnan(record->counted_bpm))
        record->counted_bpm = rate_bpm;
}

static bool count_minute(struct breath_listener *listener, struct error *error)
{
    struct setup_session *session = listener->reader->session;
    bool guided = !session->flags.batch && session->flags.count_bpm == 0;
    session->record.counted_bpm = session->flags.count_bpm > 0 ? session->flags.count_bpm : NAN;
    struct typed_answer answer;
    if (guided) {
        dialog_say("Watch the chest, and count the breaths for one minute. A bell ends it.");
        if (!listener_ask(listener, &answer, "Press Enter, and start counting.", error))
            return false;
    }
    if (session_has_failed(session) || !run_minute(listener))
        return true;
    if (reader_simulator(listener->reader))
        count_simulated(listener, guided);
    if (guided && !ask_count(listener, error))
        return false;
    if (!session_has_failed(session))
        await_minutes_rate(listener);
    return true;
}

static bool counts_differ(const struct setup_record *record)
{
    return fabs(record->rate_bpm - record->counted_bpm) >
           fmax(COUNT_ERROR_BPM, COUNT_ERROR_SHARE * record->counted_bpm);
}

static bool wants_another_minute(const struct setup_session *session, int tries)
{
    const struct setup_record *record = &session->record;
    if (session_has_failed(session) || !(isnan(record->rate_bpm) || counts_differ(record)))
        return false;
    if (session->flags.batch)
        return tries < COUNT_TRIES && isnan(record->rate_bpm);
    if (isnan(record->rate_bpm))
        dialog_say("That minute was too disturbed to give a rate.");
    else
        dialog_say("breathd counted %.0f, and you %.0f.", record->rate_bpm, record->counted_bpm);
    return dialog_confirm("Try another minute?");
}

static void judge_count(struct setup_session *session)
{
    const struct setup_record *record = &session->record;
    if (isnan(record->rate_bpm))
        session_fail(session, "no_breaths",
                     "Have the patient sit still and keep from talking. " MOVE_THE_TAP,
                     "Breaths were seen, but too unsteadily to give a rate.");
    else if (counts_differ(record))
        session_fail(session, "wrong_count",
                     "Check that each mark above is one breath, with none missed. " MOVE_THE_TAP
                         IF_VENTILATED,
                     "breathd counted %.0f breaths a minute, and the technician %.0f.",
                     record->rate_bpm, record->counted_bpm);
    else if (isnan(record->counted_bpm))
        session_warn(session, "Count the breaths for a minute yourself, and compare.",
                     "breathd counted %.0f breaths a minute, but nobody checked that.",
                     record->rate_bpm);
    else
        dialog_mark("ok", "breathd counted %.0f breaths a minute, and you %.0f.", record->rate_bpm,
                    record->counted_bpm);
}

static void judge_size(struct setup_session *session)
{
    const struct setup_record *record = &session->record;
    char size[160];
    snprintf(size, sizeof size,
             "A breath is %.1f Pa, which is %.1f times what the machine and noise leave; %.0f or "
             "more is good.",
             record->breath_pa, record->margin, OXYGEN_GOOD_MARGIN);
    if (record->breath_pa > MAX_BREATH_PA) {
        session->on_tubing = false;
        session_fail(
            session, "too_large",
            "Check the range and its unit against the data sheet. If the driver reports in "
            "Pa and not in kPa, add --unit Pa.",
            "A breath measures %.0f Pa, where it should be some tens.", record->breath_pa);
    } else if (isnan(record->margin) && isnan(record->machine_pa)) {
        dialog_mark("ok", "A breath is %.1f Pa, with no machine to hide it.", record->breath_pa);
    } else if (isnan(record->margin)) {
        session_warn(session, "See the margin in breathctl doctor in ten minutes.",
                     "A breath is %.1f Pa. Too few were even enough to give a margin.",
                     record->breath_pa);
    } else if (record->margin < OXYGEN_MIN_MARGIN) {
        session_fail(session, "machine_drowns_patient", MOVE_THE_TAP, "%s", size);
    } else if (record->margin < OXYGEN_GOOD_MARGIN) {
        session_warn(session, "Shallow breathing in sleep will be lost. " MOVE_THE_TAP, "%s", size);
    } else {
        dialog_mark("ok", "%s", size);
    }
}

/* The tube was quiet, so a machine that started late may be what was counted. It shows in minutes.
 */
static void rule_out_late_machine(struct breath_listener *listener)
{
    struct setup_reader *reader = listener->reader;
    struct setup_session *session = reader->session;
    if (session->config.oxygen.supply != SUPPLY_CONCENTRATOR || !isnan(session->record.machine_pa))
        return;
    double end_s = listener->count.from_s + LEARN_S;
    while (reader_follow(reader, reader->time_s < end_s && !listener->view.machine_learnt,
                         "Checking that this is not the machine, for %.0f s more.",
                         end_s - reader->time_s))
        continue;
    if (listener->view.machine_learnt)
        session_fail(
            session, "machine_not_learnt",
            "Have the machine running from step 3 on, and the cannula on the patient in step 5.",
            "What was counted may be the rhythm of a machine that started after step 4.");
}

static bool check_patient_breaths(struct breath_listener *listener, struct error *error)
{
    struct setup_session *session = listener->reader->session;
    listener->reader->phase = &listener->shown;
    dialog_heading("5 of 7: the patient");
    dialog_say("Put the cannula on the patient. Ask them to sit still, and not to talk.");
    struct typed_answer answer;
    if (!session->flags.batch &&
        !listener_ask(listener, &answer, "Press Enter when it is on.", error))
        return false;
    if (reader_simulator(listener->reader))
        oxygen_simulator_put_on(reader_simulator(listener->reader));
    if (!session_has_failed(session))
        await_breaths(listener);
    for (int tries = 0;
         tries == 0 ? !session_has_failed(session) : wants_another_minute(session, tries); tries++)
        if (!count_minute(listener, error))
            return false;
    if (!session_has_failed(session))
        rule_out_late_machine(listener);
    if (session_has_failed(session))
        return true;
    if (listener->shown.count > 0)
        waveform_print_phase(&listener->reader->terminal, &listener->shown);
    if (!isnan(session->record.rate_bpm))
        judge_size(session);
    judge_count(session);
    return true;
}

static void keep_what_was_learnt(const struct breath_listener *listener)
{
    struct setup_session *session = listener->reader->session;
    if (session_has_failed(session))
        return;
    oxygen_monitor_remember(listener->reader->monitor, &session->tubing);
    session->knows_tubing = true;
}

bool step_check_breathing(struct setup_session *session, struct error *error)
{
    CLEANUP(listener_finish) struct breath_listener listener;
    listener_init(&listener, session);
    learn_machine(&listener);
    keep_what_was_learnt(&listener);
    if (!session_has_failed(session))
        flow_check_running(session, &listener.view);
    if (!session_has_failed(session) && !check_patient_breaths(&listener, error))
        return false;
    keep_what_was_learnt(&listener);
    return true;
}
