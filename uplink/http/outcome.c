#include "uplink/http/outcome.h"

#include <math.h>

/* Soon enough that a passing hiccup hardly delays an alert. */
static const double FIRST_WAIT_S = 5;
/* The longest an alert lies idle once the receiver is back; also what bounds a fleet's load. */
static const double LONGEST_WAIT_S = 900;
/* Gateways that were told the same Retry-After come back over this share of it, not at once. */
static const double RETRY_AFTER_SPREAD = 0.2;

double outcome_backoff_s(int failures, double retry_after_s, struct random *random)
{
    double ceiling_s = fmin(FIRST_WAIT_S * exp2(fmax(failures, 1) - 1), LONGEST_WAIT_S);
    double own_s = random_between(random, ceiling_s / 2, ceiling_s);
    return fmax(own_s, retry_after_s * random_between(random, 1, 1 + RETRY_AFTER_SPREAD));
}
