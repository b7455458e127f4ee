/* Judges the stored slots again, after some have gained or lost a rate. */
#pragma once

#include "patient/patient.h"

/*
 * The verdicts and episodes become those of a gateway that had these rates all along. It tells only
 * of an episode that is still open, and of which the receivers have not heard.
 * It ends an alert only if these rates show a recovery, and the receiver does not have it open.
 */
void rejudge_from(struct transaction *work, struct slot_id first,
                  const struct notice still_open[EPISODE_KINDS]);
