/* Applies the rules to a slot's rate, and queues the alert. Their past comes from the database. */
#pragma once

#include "patient/patient.h"
#include "trend/trend.h"
#include "uplink/message/notice.h"

/* The rules as they stood before a slot, with the limits now in force. Release it with free(). */
MUST_CHECK struct trend *rate_alerts_load(const struct transaction *work, struct slot_id before);

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot);

/*
 * Opens or escalates an episode from outside the slot rules, as trend_raise() does. `sentence`
 * begins with a small letter. `data` holds further fields of the message, or is NULL; it is
 * borrowed.
 */
enum episode_event rate_alerts_raise(struct transaction *work,
                                     const struct outside_finding *finding, const char *sentence,
                                     json_t *data);

/* The rate of the last hours of use, which a person who asks for a new baseline accepts. */
struct accepted_rate rate_alerts_accepted(const struct transaction *work);

/* Ends the open episodes without a recovery, and tells the receivers why. */
void rate_alerts_close(struct transaction *work, enum closure closure);

/* Of a verdict that has an event, with its evidence. `sentence` is NULL for the slot rules. */
MUST_CHECK struct news rate_alerts_news(const struct transaction *work,
                                        const struct episode *episode,
                                        const struct verdict *verdict, const char *sentence);

/* The open one, or else the last. An open notice that has no episode gives one. */
struct episode rate_alerts_episode(const struct transaction *work, enum episode_kind kind);

/* Ends one kind of episode as rate_alerts_close() does. */
void rate_alerts_close_kind(struct transaction *work, enum episode_kind kind, enum closure closure);
