/* setup's own reading of the sensor: a quarter of a second at a time, and drawn as it comes. */
#pragma once

#include "base/source.h"
#include "cli/setup/session.h"
#include "cli/waveform.h"
#include "dsp/oxygen/monitor.h"
#include "hal/iio/survey.h"

/* Some samples, in Pa. Start with all zero. */
struct signal_summary {
    size_t count, clipped;
    double sum, sum_of_squares, lowest, highest;
    size_t flow_count; /* of those that have a flow */
    double flow_sum_l_min;
};

void summary_add(struct signal_summary *summary, const struct block *block, size_t channels);
double summary_mean_l_min(const struct signal_summary *summary); /* NAN if half are unknown */
double summary_mean_pa(const struct signal_summary *summary);
double summary_rms_pa(const struct signal_summary *summary);   /* about the mean */
double summary_swing_pa(const struct signal_summary *summary); /* the furthest from the mean */

/* Whether they stray further than the sensor's noise at rest can explain. */
bool summary_has_moved(const struct signal_summary *summary, double noise_pa);

struct setup_reader {
    struct setup_session *session;
    struct source *source;
    struct block delivery;
    size_t taken;       /* of it */
    struct block piece; /* the latest */
    double time_s;      /* of its end, from the first sample */
    struct signal_summary all;
    bool failed;                    /* the sensor gives no samples, which the session has noted */
    struct oxygen_monitor *monitor; /* is fed each piece, unless it is NULL; the reader frees it */

    struct chart_terminal terminal;
    struct waveform_trace trace;
    const struct waveform_phase *phase; /* drawn under the trace, unless it is NULL or empty */
    double drawn_s;                     /* on the steady clock */
};

/* The inputs of the gateway, or of a rehearsal's home. */
MUST_CHECK bool reader_survey(const struct setup_session *session, struct survey *survey,
                              struct error *error);

/*
 * Opens the sensors as the session's config has them. If that fails, so does the first piece.
 * `asked` is what the technician was asked to bring about, which a rehearsal does for them.
 */
MUST_CHECK struct setup_reader *reader_new(struct setup_session *session, enum wearing asked);
void reader_free(struct setup_reader *reader);
DEFINE_AUTO(struct setup_reader *, reader_free)

/* The simulator that it reads in a rehearsal, or else NULL. */
struct source *reader_simulator(const struct setup_reader *reader);

/* Waits for the next piece. If the sensor gives none, it notes that failure in the session. */
MUST_CHECK bool reader_next(struct setup_reader *reader);

/* If all that was read shows no pressure from the tubing, it notes why as a failure, and is true.
 */
bool reader_note_silence(struct setup_reader *reader);

/*
 * The condition of a loop that reads for as long as `more` holds. In a terminal it draws a line of
 * text and the live signal over the last such frame. Then it waits for the next piece. When it is
 * false the frame is off the screen, and `failed` says whether the sensor ended the loop.
 */
MUST_CHECK bool reader_follow(struct setup_reader *reader, bool more, const char *format, ...)
    PRINTF_LIKE(3, 4);
