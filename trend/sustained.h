/*
 * The one rule for every limit: a signal is beyond a value, on one side, for long enough and with
 * enough data, and that ends with a margin.
 *
 * It reads the latest `lasts_s` that have a value. Time that was watched and gave no value is
 * passed over, so the stretch grows when values are few. An hour that was not watched ends it.
 */
#pragma once

#include "trend/trace.h"

enum limit_side {
    LIMIT_AT_OR_ABOVE,
    LIMIT_UNDER,
};

struct sustained_limit {
    enum limit_side side;
    double value;    /* NAN is never passed */
    double lasts_s;  /* the time that is read */
    double margin;   /* it has ended once enough of that is this far inside */
    double enough_s; /* of that time; 0 for four fifths of it */
};

enum sustained_state {
    SUSTAINED_UNKNOWN, /* too little data, which neither begins nor ends anything */
    SUSTAINED_BEYOND,
    SUSTAINED_BETWEEN, /* what is open stays open, and nothing opens */
    SUSTAINED_ENDED,
};

/* What was read. With no value in it, the numbers are NAN and the times 0. */
struct sustained {
    enum sustained_state state;
    double median; /* from `from_s` on */
    double measured_s;
    int64_t from_s, to_s; /* with SUSTAINED_BEYOND, of the steps that are beyond */
};

/* Whether one value is beyond it. */
bool sustained_is_beyond(const struct sustained_limit *limit, double value);

/* The steps are oldest first. */
struct sustained sustained_judge(const struct sustained_limit *limit,
                                 const struct trace_step *steps, size_t count, int64_t now_s);
