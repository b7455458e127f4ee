/* The parts of setup's steps that are about an optional flow sensor. Without one they do nothing.
 */
#pragma once

#include "cli/setup/session.h"
#include "dsp/oxygen/monitor.h"
#include "hal/iio/survey.h"

/* In step 1, once the pressure sensor is chosen: whether there is one, where, and its curve. */
MUST_CHECK bool flow_choose(struct setup_session *session, const struct surveyed_channel *pressure,
                            struct error *error);

/* In step 2. `l_min` is NAN if it gave none; `failure` then says why, or is empty. */
void flow_check_rest(struct setup_session *session, double l_min, const char *failure);

/* In step 3, with the machine on. */
MUST_CHECK bool flow_ask_meter(struct setup_session *session, struct error *error);

/* In step 4, by the last phase on the empty tube. */
void flow_check_running(struct setup_session *session, const struct oxygen_view *view);
