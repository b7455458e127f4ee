#include "hal/iio/clock_map.h"

#include <math.h>

/* Holds several deliveries, of which one is likely to be prompt. */
static const double WINDOW_S = 5;
/* A lag is made up over two windows; over one, the correction would swing. */
static const double SETTLE_S = 2 * WINDOW_S;
/* More than an oscillator that is 3% off builds up: samples were lost, or a clock was set. */
static const double JUMP_S = 0.4;

static void anchor(struct clock_map *clock_map, double device_s, double local_s)
{
    clock_map->started = true;
    clock_map->in_window = false;
    clock_map->device_s = device_s;
    clock_map->local_s = local_s;
}

bool clock_map_observe(struct clock_map *clock_map, double device_s, double arrival_s)
{
    double local_s = clock_map_local_s(clock_map, device_s);
    double lag_s = arrival_s - local_s;
    if (!clock_map->started || lag_s < -JUMP_S) {
        anchor(clock_map, device_s, arrival_s);
        return true;
    }
    if (!clock_map->in_window) {
        clock_map->in_window = true;
        clock_map->window_start_s = arrival_s;
        clock_map->least_lag_s = lag_s;
    }
    clock_map->least_lag_s = fmin(clock_map->least_lag_s, lag_s);
    if (arrival_s - clock_map->window_start_s < WINDOW_S)
        return false;

    bool jump = clock_map->least_lag_s > JUMP_S;
    anchor(clock_map, device_s, jump ? local_s + clock_map->least_lag_s : local_s);
    if (!jump)
        clock_map->slew = clock_map->least_lag_s / SETTLE_S;
    return jump;
}
