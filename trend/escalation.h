/* When the nurse is told of an episode: at its start, and again when it gets worse or relapses. */
#pragma once

#include "trend/usual.h"

/*
 * Opens or escalates the episode of one kind if the verdict calls for it, and then sets the
 * verdict's event. Otherwise it follows how far an open episode has eased. The slot must have a
 * rate.
 */
void escalation_follow(const struct slot_view *view, enum episode_kind kind,
                       struct episode *episode, struct verdict *verdict);

/* Escalates an open high episode, once, when a slot's last two rates are under the usual range. */
void escalation_report_fall(const struct slot_view *view, struct episode *high,
                            struct verdict *verdict);

/* As escalation_follow() for a finding from outside the slot rules. The view has its rate. */
void escalation_raise(const struct slot_view *view, const struct outside_finding *finding,
                      struct episode *episode, struct verdict *verdict);

/* The worst rate that was found from outside on a day or the one before; NAN if there is none. */
double escalation_seen_bpm(const struct episode *episode, int32_t today);
