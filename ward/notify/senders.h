/* Works off the backlog. Each channel sends one at a time, in a job, so a slow server holds up no
 * other. */
#pragma once

#include "ward/job.h"
#include "ward/notify/backlog.h"

/* Start it as {settings}. */
struct channel_sender {
    const struct ward_settings *settings;
    struct job job;
    struct waiting waiting;
    struct outcome outcome;
    bool is_unsettled; /* the outcome is not stored yet, so nothing more is sent */
};

/* Stores the outcome of an attempt that has ended, and starts the next. False if the database
 * fails. */
MUST_CHECK bool sender_run(struct channel_sender *sender, enum notify_channel channel,
                           struct store *db, int64_t now_s, struct error *error);

void sender_finish(struct channel_sender *sender, struct store *db, int64_t now_s);
