/* How an attempt to deliver a message ended, and when to make the next. */
#pragma once

#include "base/error.h"
#include "base/random.h"

enum delivery {
    DELIVERY_DONE,
    DELIVERY_REJECTED,    /* the receiver will not take this message; others may go on */
    DELIVERY_UNAVAILABLE, /* no message is likely to get through just now */
};

struct outcome {
    enum delivery delivery;
    int http_status;      /* 0 if there was no answer */
    double retry_after_s; /* what the server asked for, up to an hour; else 0 */
    struct error cause;   /* unless done; fit for the journal: no URL, secret or reply text */
};

/*
 * The wait after `failures` attempts in a row, counted from 1. It starts at a few seconds and
 * doubles up to a quarter of an hour, with jitter, and is never less than `retry_after_s`.
 */
double outcome_backoff_s(int failures, double retry_after_s, struct random *random);
