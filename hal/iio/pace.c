#include "hal/iio/pace.h"

#include <math.h>

/* Holds several deliveries, of which one is likely to be prompt. */
static const double WINDOW_S = 5;
/* A lag is made up over two windows; over one, the correction would swing. */
static const double SETTLE_S = 2 * WINDOW_S;
/* More than an oscillator that is 3% off builds up: samples were lost, or a clock was set. */
static const double JUMP_S = 0.4;

static void anchor(struct pace *pace, double device_s, double local_s)
{
    pace->started = true;
    pace->in_window = false;
    pace->device_s = device_s;
    pace->local_s = local_s;
}

bool pace_observe(struct pace *pace, double device_s, double arrival_s)
{
    double local_s = pace_local_s(pace, device_s);
    double lag_s = arrival_s - local_s;
    if (!pace->started || lag_s < -JUMP_S) {
        anchor(pace, device_s, arrival_s);
        return true;
    }
    if (!pace->in_window) {
        pace->in_window = true;
        pace->window_start_s = arrival_s;
        pace->least_lag_s = lag_s;
    }
    pace->least_lag_s = fmin(pace->least_lag_s, lag_s);
    if (arrival_s - pace->window_start_s < WINDOW_S)
        return false;

    bool jump = pace->least_lag_s > JUMP_S;
    anchor(pace, device_s, jump ? local_s + pace->least_lag_s : local_s);
    if (!jump)
        pace->slew = pace->least_lag_s / SETTLE_S;
    return jump;
}
