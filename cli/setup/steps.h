/*
 * The steps of setup, in their order. Each notes in the session what is wrong with the
 * installation. It is false only if setup itself cannot go on, as when the input ends.
 */
#pragma once

#include "cli/setup/session.h"

/* Takes the patient and the receiver from the flags, so that a bad one shows before measuring. */
MUST_CHECK bool step_take_flags(struct setup_session *session, struct error *error);

MUST_CHECK bool step_choose_sensor(struct setup_session *session, struct error *error);
MUST_CHECK bool step_measure_rest(struct setup_session *session, struct error *error);
MUST_CHECK bool step_find_response(struct setup_session *session, struct error *error);

/* Two steps with one monitor: the machine on an empty tube, and then the patient. */
MUST_CHECK bool step_check_breathing(struct setup_session *session, struct error *error);

/* Asks for the patient and the receiver, but for what the flags gave. */
MUST_CHECK bool step_ask_who(struct setup_session *session, struct error *error);

/* Joins the ward, if there is a code. It comes last, since a code works once. */
MUST_CHECK bool step_join(struct setup_session *session, struct error *error);

/* Writes the config, has breathd run it, checks the gateway and sends the test alert. */
MUST_CHECK bool step_start_monitoring(struct setup_session *session, struct error *error);

/* Optional, and only a warning if it fails. It needs breathd running. */
void step_pair_oximeter(struct setup_session *session);
