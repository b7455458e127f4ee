/*
 * setup's third step. Pinching the tube before the tap drops the pressure there in one sharp step.
 * The way that the signal jumps gives the sensor's sign, and the time that it takes to come back
 * gives its response. No jump means that the sensor is not on the tubing.
 */
#include <math.h>

#include "base/text.h"
#include "cli/setup/dialog.h"
#include "cli/setup/flow.h"
#include "cli/setup/reader.h"
#include "cli/setup/steps.h"
#include "sim/oxygen.h"

static const double SWITCH_ON_S = 60; /* with --batch, how long the machine may take to show */
static const double WINDOW_S = 10;    /* holds a whole turn of most machines */
static const double SETTLE_S = 60;    /* for the machine's start, and the slowest plug after it */
static const double PINCH_WAIT_S = 30;
static const double PINCH_S = 4;

/* A cannula holds back 40 Pa at 1 L/min. This is well under that, and over any sensor's drift. */
static const double LEAST_STEP_PA = 5;
/* A step is this many times the machine's own ripple, which is under 5% of its pressure. */
static const double STEP_OVER_RIPPLE = 3;
/* Between the 0.1 s of a derivative sensor, slowed by a hand, and the seconds of a direct one. */
static const double DIRECT_FROM_S = 1;

struct pinch {
    double peak_pa; /* signed; 0 until the signal has jumped */
    double top_s;   /* the last moment at nine tenths of the peak */
    double decay_s; /* from then until it fell under 1/e of it; infinite while it has not */
};

static void follow_pinch(struct pinch *pinch, double least_pa, double time_s, double pa)
{
    if (isfinite(pinch->decay_s) || (pinch->peak_pa == 0 && fabs(pa) < least_pa))
        return;
    if (pinch->peak_pa == 0 || pa / pinch->peak_pa > 1)
        pinch->peak_pa = pa;
    if (pa / pinch->peak_pa >= 0.9)
        pinch->top_s = time_s;
    else if (pa / pinch->peak_pa < 1 / M_E)
        pinch->decay_s = time_s - pinch->top_s;
}

/* These three are false if the sensor stops giving samples. */
static bool await_machine(struct setup_reader *reader)
{
    double noise_pa = reader->session->record.noise_pa;
    while (reader_follow(reader,
                         reader->time_s < SWITCH_ON_S && !summary_has_moved(&reader->all, noise_pa),
                         "Waiting for the machine."))
        continue;
    return !reader->failed;
}

static bool has_settled(const struct signal_summary *window)
{
    return fabs(summary_mean_pa(window)) < fmax(summary_rms_pa(window) / 2, LEAST_STEP_PA);
}

/* The first window holds the machine's start, so at least two are taken. */
static bool settle(struct setup_reader *reader, struct signal_summary *window)
{
    for (int windows = 0; windows < 2 || (windows * WINDOW_S < SETTLE_S && !has_settled(window));
         windows++) {
        *window = (struct signal_summary){0};
        double end_s = reader->time_s + WINDOW_S;
        while (reader_follow(reader, reader->time_s < end_s,
                             "Leave the tube alone while the pressure settles."))
            summary_add(window, &reader->piece, 1);
        if (reader->failed)
            return false;
    }
    return true;
}

static bool await_pinch(struct setup_reader *reader, const struct signal_summary *window,
                        struct pinch *pinch)
{
    dialog_say("NOW pinch the tube shut BETWEEN THE MACHINE AND THE TAP, quickly, and hold it.");
    if (reader_simulator(reader))
        oxygen_simulator_pinch(reader_simulator(reader));
    *pinch = (struct pinch){.decay_s = INFINITY};
    double least_pa = fmax(LEAST_STEP_PA, STEP_OVER_RIPPLE * summary_swing_pa(window));
    const struct block *piece = &reader->piece;
    double end_s = reader->time_s + PINCH_WAIT_S;
    while (reader_follow(reader, reader->time_s < end_s, "%s, for %.0f s more.",
                         pinch->peak_pa != 0 ? "Hold it" : "Waiting for the pinch",
                         end_s - reader->time_s)) {
        if (pinch->peak_pa == 0 && piece->clipped && !window->clipped)
            least_pa = fmin(least_pa, fmax(reader->all.highest, -reader->all.lowest) / 2);
        bool seen = pinch->peak_pa != 0;
        for (size_t i = 0; i < piece->count; i++)
            follow_pinch(pinch, least_pa, piece->start_s + (double)i / reader->source->rate_hz,
                         piece->samples[0][i] - summary_mean_pa(window));
        if (!seen && pinch->peak_pa != 0)
            end_s = reader->time_s + PINCH_S;
    }
    if (reader->failed)
        return false;
    dialog_say("Let go of the tube.");
    return true;
}

static bool set_response(struct setup_session *session, int response, bool invert,
                         struct error *error)
{
    text_copy(session->record.response, sizeof session->record.response,
              sensor_response_names[response]);
    session->record.inverted = invert;
    return session_set_word(session, "sensor.response", sensor_response_names[response], error) &&
           session_set_word(session, "sensor.invert", invert ? "true" : "false", error);
}

static bool take_pinch(struct setup_session *session, const struct pinch *pinch,
                       struct error *error)
{
    int response = pinch->decay_s < DIRECT_FROM_S ? SENSOR_DERIVATIVE : SENSOR_DIRECT;
    bool invert = session_signal(session)->invert != (pinch->peak_pa > 0);
    session->on_tubing = true;
    dialog_mark("ok", "It jumped by %.0f Pa and came back in %s%.1f s, so its response is %s. %s",
                fabs(pinch->peak_pa), isinf(pinch->decay_s) ? "over " : "",
                fmin(pinch->decay_s, PINCH_S), sensor_response_names[response],
                invert ? "Its ports are swapped, which the config now puts right."
                       : "Its ports are the right way round.");
    return set_response(session, response, invert, error);
}

static bool find_by_pinch(struct setup_reader *reader, struct error *error)
{
    struct setup_session *session = reader->session;
    struct signal_summary window;
    struct pinch pinch;
    if ((session->flags.batch && !await_machine(reader)) || !settle(reader, &window))
        return true;
    if (!has_settled(&window)) {
        session_fail(
            session, "port_open",
            "Both ports must be joined to the tap, one through the porous plug. Look for a "
            "port that is open to the room, a leak behind the plug, or a wet plug.",
            "With the machine on, the sensor stays at %.0f Pa. It should come back to 0.",
            summary_mean_pa(&window));
        return true;
    }
    if (!await_pinch(reader, &window, &pinch))
        return true;
    if (pinch.peak_pa != 0)
        return take_pinch(session, &pinch, error);
    if (reader_note_silence(reader))
        return true;
    int response = session->config.oxygen.response;
    session_warn(session, "Run setup again, and pinch the tube harder and more quickly.",
                 "No pinch was seen, so the response stays %s.", sensor_response_names[response]);
    return set_response(session, response, session_signal(session)->invert, error);
}

bool step_find_response(struct setup_session *session, struct error *error)
{
    const struct setup_flags *flags = &session->flags;
    dialog_heading("3 of 7: the plumbing");
    dialog_say("Switch the machine ON, at the prescribed flow, with nobody on the cannula.%s",
               flags->response < 0 ? " In about 20 s you will be asked to pinch the tube." : "");
    struct typed_answer answer;
    if (!flags->batch && !dialog_ask(&answer, "Press Enter when oxygen flows.", "", error))
        return false;
    if (!flow_ask_meter(session, error))
        return false;
    if (flags->response >= 0)
        return set_response(session, flags->response, flags->invert, error);
    AUTO(reader_free) struct setup_reader *reader = reader_new(session, WEARING_NEVER);
    return find_by_pinch(reader, error);
}
