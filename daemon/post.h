/* Puts messages in the outbox, inside the transaction that caused them. */
#pragma once

#include "daemon/archive.h"

enum {
    /* Slots end at the same moment all over a fleet. Their summaries go out over this long. */
    SUMMARY_SPREAD_S = 1800
};

struct sender post_sender(const struct daemon *daemon, const char *epoch);

/* Each takes the reference. A message that was posted before is not posted again. */
void post(struct job *job, json_t *message);

/* For news of something wrong: it lights the lamp again after an ack. */
void post_alarm(struct job *job, json_t *message);

/* Waits for this gateway's own moment within SUMMARY_SPREAD_S. */
void post_spread(struct job *job, json_t *message);

/* Logs a job's alerts, once it is committed. */
void post_announce(const json_t *alerts);
