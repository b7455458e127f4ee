/* One run of the bench ventilator: what its loop, its keys and its displays share. */
#pragma once

#include "cli/bench/console.h"
#include "cli/bench/rig.h"
#include "cli/table.h"
#include "dsp/ventilator/ventilator.h"
#include "report/chart/chart.h"
#include "report/chart/terminal.h"
#include "sim/infant_score.h"

enum {
    CURVE_RATE_HZ = 50,
    CURVE_POINTS = 6 * CURVE_RATE_HZ,
    /* The ventilator's own alarms, and one more that only a real clock can raise. */
    ALARM_STALE = VENTILATOR_ALARMS,
    SESSION_ALARMS,
};

/* The last few seconds, oldest first. */
struct curves {
    size_t count;
    double time_s[CURVE_POINTS];
    double pressure_cmh2o[CURVE_POINTS], flow_l_min[CURVE_POINTS];
    double trigger_l_min[CURVE_POINTS]; /* the flow that would trigger; NAN unless listening */
};

struct session {
    struct rig rig;
    struct console console;
    struct ventilator ventilator;
    double oxygen_percent; /* as set on the blender; only shown */
    double duration_s;
    bool quit;

    bool simulated;
    struct infant infant;
    struct infant_score score;

    double inspired_s; /* when the latest breath began, on the clock of rig.received_s */
    bool zeroed, stale;
    bool alarms[SESSION_ALARMS];
    int alarm_counts[SESSION_ALARMS];

    enum format format;
    bool live_view;
    struct chart_terminal terminal;
    double drawn_s;
    struct table table; /* of breaths, for CSV */
    struct curves curves;
};
