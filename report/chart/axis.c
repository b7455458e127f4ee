/* Ticks at values that people find round. */
#include <langinfo.h>
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "report/chart/layout.h"

/* Dates and clock times beyond about the year 5000 are drawn as plain numbers. */
static const double LAST_TIME_S = 1e11;

static const double time_steps_s[] = {1,   2,   5,    10,   15,   30,    60,    120,   300,
                                      600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400};
static const double date_steps_days[] = {1, 2, 3, 7, 14, 28, 56, 91, 182, 364};

/* The least of 1, 2 or 5 times a power of ten that is no smaller. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    double times = least / power;
    return power * (times <= 1 ? 1 : times <= 2 ? 2 : times <= 5 ? 5 : 10);
}

static double listed_step(const double *steps, size_t count, double least)
{
    for (size_t i = 0; i < count; i++)
        if (steps[i] >= least)
            return steps[i];
    return steps[count - 1] * round_step(least / steps[count - 1]);
}

static double step_for(enum chart_scale scale, double least)
{
    if (scale == CHART_DATE)
        return listed_step(date_steps_days, COUNT_OF(date_steps_days), least);
    if (scale == CHART_CLOCK || (scale == CHART_ELAPSED && least > 0.5))
        return listed_step(time_steps_s, COUNT_OF(time_steps_s), least);
    return round_step(scale == CHART_WHOLE ? fmax(least, 1) : least);
}

/* A value that the ticks are whole steps away from. */
static double origin_for(enum chart_scale scale, double min, double max)
{
    if (scale == CHART_CLOCK)
        return (double)civil_local_time(civil_local_day((int64_t)min, NULL), 0);
    /* The newest day is the one that a reader looks for. */
    return scale == CHART_DATE ? floor(max) : 0;
}

static void write_date(struct tick *tick, int32_t day, bool with_year)
{
    struct civil_date date = civil_date(day);
    const char *month = nl_langinfo(ABMON_1 + date.month - 1);
    if (with_year)
        snprintf(tick->text, sizeof tick->text, "%s %d", month, date.year);
    else
        snprintf(tick->text, sizeof tick->text, "%d %s", date.day, month);
}

static void write_clock(struct tick *tick, int64_t time_s, double step_s)
{
    int second;
    int32_t day = civil_local_day(time_s, &second);
    if (step_s >= DAY_S)
        write_date(tick, day + (second > DAY_S / 2), false);
    else
        snprintf(tick->text, sizeof tick->text, step_s < MINUTE_S ? "%02d:%02d:%02d" : "%02d:%02d",
                 second / HOUR_S, second / MINUTE_S % 60, second % MINUTE_S);
}

static void write_number(struct tick *tick, double value, double step, const char *unit)
{
    int decimals = (int)fmax(0, ceil(-log10(step) - 1e-9));
    if (decimals > 6 || fabs(value) >= 1e9)
        snprintf(tick->text, sizeof tick->text, "%.4g%s", value, unit);
    else
        snprintf(tick->text, sizeof tick->text, "%.*f%s", decimals, value, unit);
}

static void write_tick(struct tick *tick, enum chart_scale scale, double value, double step)
{
    if (scale == CHART_DATE)
        write_date(tick, (int32_t)value, step > 91);
    else if (scale == CHART_CLOCK)
        write_clock(tick, (int64_t)value, step);
    else if (scale != CHART_ELAPSED)
        write_number(tick, value, step, "");
    else if (step >= HOUR_S)
        write_number(tick, value / HOUR_S, 1, " h");
    else if (step >= MINUTE_S)
        write_number(tick, value / MINUTE_S, 1, " min");
    else
        write_number(tick, value, step, " s");
}

struct axis axis_new(enum chart_scale scale, double min, double max, int room, bool widen)
{
    double size = fmax(fabs(min), fabs(max));
    if ((scale == CHART_CLOCK && size > LAST_TIME_S) ||
        (scale == CHART_DATE && size > LAST_TIME_S / DAY_S))
        scale = CHART_NUMBER;
    if (max - min <= size * 1e-12 + 1e-100) {
        double margin = size < 1e-100 || scale != CHART_NUMBER ? fmax(1, size * 1e-9) : size / 10;
        min -= min == 0 ? 0 : margin;
        max += margin;
    }
    double step = step_for(scale, (max - min) / fmax(1, fmin(room, AXIS_MAX_TICKS - 2) - 1));
    double origin = origin_for(scale, min, max);
    if (widen) {
        min = origin + step * floor((min - origin) / step + 1e-9);
        max = origin + step * ceil((max - origin) / step - 1e-9);
    }

    struct axis axis = {.min = min, .max = max};
    double first = ceil((min - origin) / step - 1e-9);
    for (; axis.tick_count < AXIS_MAX_TICKS; axis.tick_count++) {
        double value = origin + (first + axis.tick_count) * step;
        struct tick *tick = &axis.ticks[axis.tick_count];
        tick->share = axis_share(&axis, value);
        if (tick->share > 1 + 1e-6)
            break;
        tick->share = fmax(0, fmin(1, tick->share));
        write_tick(tick, scale, value, step);
        axis.widest = (int)fmax(axis.widest, (double)strlen(tick->text));
    }
    return axis;
}
