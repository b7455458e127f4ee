/*
 * A simulated home for setup to be tried on. Its sensors are wired as the manual says and give
 * millivolts, so a wrong answer has the result that it would have in a real home.
 */
#pragma once

#include "cli/setup/session.h"
#include "hal/iio/survey.h"
#include "sim/oxygen.h"

/* The data sheets of its sensors, as a technician would type them. */
#define REHEARSED_RANGE "-500 to 500 Pa"
#define REHEARSED_OUTPUT "10 to 90% of 3.3 V"
#define REHEARSED_CURVE "0=600 10=3000"

/* Takes the simulator of the config, if it has one, and says what a rehearsal is. */
MUST_CHECK bool rehearsal_begin(struct setup_session *session, struct error *error);

/* Says what the last two steps would do, and prints the config. */
void rehearsal_end(const struct setup_session *session);

/* The inputs of its ADCs, with the machine off. */
void rehearsal_survey(const struct setup_session *session, struct survey *survey);

/* Its sensors, as the session's config reads them. It borrows the session. */
MUST_CHECK struct source *rehearsal_open(const struct setup_session *session, enum wearing wearing);

/* The simulator behind such a source. */
struct source *rehearsal_simulator(const struct source *source);
