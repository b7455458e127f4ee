#include "cli/ventilator/display.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "cli/ventilator/keys.h"
#include "hal/system_clock.h"
#include "report/chart/terminal.h"

/* Smooth enough to follow, and light enough for ssh. */
static const double FRAME_S = 0.1;

enum {
    PLOT_ROWS = 5, /* so that the whole view fits into 24 lines */
    LINE_SIZE = 160,
};

static const struct column breath_columns[] = {
    {"start_s", 3, 0},    {"cause", 0, 0},      {"inspiration_s", 3, 0}, {"pip_cmh2o", 1, 0},
    {"peep_cmh2o", 1, 0}, {"leak_l_min", 2, 0}, {"rate_bpm", 1, 0},      {0},
};

static const char *const alarm_texts[SESSION_ALARMS] = {
    [VENTILATOR_HIGH_PRESSURE] = "high pressure",
    [VENTILATOR_DISCONNECTED] = "disconnection",
    [VENTILATOR_NO_EFFORT] = "no spontaneous breathing",
    [ALARM_STALE] = "stale samples, valve released",
};

const char *display_alarm_name(int alarm)
{
    return alarm == ALARM_STALE ? "stale_samples" : ventilator_alarm_names[alarm];
}

void display_charts(const struct session *session, struct chart charts[DISPLAY_CHARTS])
{
    const struct curves *curves = &session->curves;
    const struct chart_series curve = {.x = curves->time_s, .count = curves->count};
    charts[0] = (struct chart){.title = "Pressure",
                               .unit = "cmH2O",
                               .x.scale = CHART_ELAPSED,
                               .y.from_zero = true,
                               .series = {curve}};
    charts[0].series[0].y = curves->pressure_cmh2o;
    charts[1] = (struct chart){
        .title = "Flow", .unit = "L/min", .x.scale = CHART_ELAPSED, .series = {curve, curve}};
    charts[1].series[0].y = curves->trigger_l_min;
    charts[1].series[0].label = "trigger level, while listening";
    charts[1].series[0].colour = CHART_ORANGE;
    charts[1].series[1].y = curves->flow_l_min;
}

static void describe_settings(const struct session *session, char line[LINE_SIZE])
{
    const struct ventilator_settings *settings = &session->ventilator.settings;
    snprintf(line, LINE_SIZE, "Ti %.2f s  Te %.2f s  threshold %.2f L/min  oxygen %.0f%%  %s",
             settings->inspiration_s, settings->expiration_s, settings->threshold_l_min,
             session->oxygen_percent, settings->unsynchronised ? "unsynchronised" : "synchronised");
}

static void describe_lung(const struct session *session, char line[LINE_SIZE])
{
    const struct infant_settings *infant = &session->infant.settings;
    if (session->simulated)
        snprintf(line, LINE_SIZE, "Simulated infant at %.0f/min, leak %.0f%%, PIP %.0f cmH2O%s%s",
                 infant->rate_bpm, infant->leak_percent, infant->pip_cmh2o,
                 infant->apnea ? ", apnea" : "", infant->disconnected ? ", disconnected" : "");
    else
        snprintf(line, LINE_SIZE, "BENCH ONLY: never connect a patient.%s",
                 session->zeroed ? "" : " Sensors not zeroed: gas was flowing.");
}

static void add_reading(char line[LINE_SIZE], const char *name, double value, const char *unit)
{
    if (isfinite(value))
        text_append(line, LINE_SIZE, "%s %.1f%s  ", name, value, unit);
    else
        text_append(line, LINE_SIZE, "%s -  ", name);
}

static void describe_readings(const struct ventilator *ventilator, char line[LINE_SIZE])
{
    line[0] = '\0';
    add_reading(line, "Rate", ventilator->rate_bpm, "/min");
    add_reading(line, "PIP", ventilator->last.pip_cmh2o, " cmH2O");
    add_reading(line, "PEEP", ventilator->last.peep_cmh2o, " cmH2O");
    add_reading(line, "leak", ventilator->last.leak_l_min, " L/min");
    if (ventilator->last.cause != BREATH_NONE)
        text_append(line, LINE_SIZE, "%s", breath_cause_names[ventilator->last.cause]);
}

static void describe_alarms(const struct session *session, char line[LINE_SIZE])
{
    line[0] = '\0';
    for (int alarm = 0; alarm < SESSION_ALARMS; alarm++)
        if (session->alarms[alarm])
            text_append(line, LINE_SIZE, "%s%s", line[0] ? "; " : "ALARM: ", alarm_texts[alarm]);
    if (!line[0])
        text_copy(line, LINE_SIZE, "No alarm");
}

static void draw(struct session *session, bool with_keys)
{
    struct chart_terminal *terminal = &session->terminal;
    char lines[4][LINE_SIZE];
    describe_lung(session, lines[0]);
    describe_settings(session, lines[1]);
    describe_readings(&session->ventilator, lines[2]);
    describe_alarms(session, lines[3]);
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        chart_terminal_line(terminal, "%s", lines[i]);
    struct chart charts[DISPLAY_CHARTS];
    display_charts(session, charts);
    for (size_t i = 0; i < DISPLAY_CHARTS; i++)
        chart_print_terminal(terminal, &charts[i]);
    if (with_keys)
        chart_terminal_line(terminal, "%s", KEYS_HELP);
    if (with_keys && session->simulated)
        chart_terminal_line(terminal, "%s", SIMULATOR_KEYS_HELP);
}

void display_start(struct session *session)
{
    session->terminal = chart_terminal_open(stdout);
    session->terminal.rows = PLOT_ROWS;
    if (session->format == FORMAT_CSV)
        table_init(&session->table, FORMAT_CSV, breath_columns);
    if (!session->simulated && !session->live_view) {
        char line[LINE_SIZE];
        describe_lung(session, line);
        fprintf(stderr, "%s\n", line);
    }
}

static void add_point(double *curve, size_t count, double value)
{
    if (count == CURVE_POINTS)
        memmove(curve, curve + 1, --count * sizeof *curve);
    curve[count] = value;
}

void display_sample(struct session *session)
{
    struct curves *curves = &session->curves;
    const struct ventilator *ventilator = &session->ventilator;
    if (curves->count && floor(ventilator->time_s * CURVE_RATE_HZ) ==
                             floor(curves->time_s[curves->count - 1] * CURVE_RATE_HZ))
        return;
    bool listening = ventilator->trigger.stage == VENTILATOR_LISTEN;
    add_point(curves->time_s, curves->count, ventilator->time_s);
    add_point(curves->pressure_cmh2o, curves->count, ventilator->pressure_cmh2o);
    add_point(curves->flow_l_min, curves->count, ventilator->trigger.flow_l_min);
    add_point(curves->trigger_l_min, curves->count,
              listening ? trigger_level_l_min(&ventilator->trigger, &ventilator->settings) : NAN);
    curves->count += curves->count < CURVE_POINTS;
}

void display_breath(struct session *session)
{
    if (session->format != FORMAT_CSV)
        return;
    const struct ventilator_breath *breath = &session->ventilator.last;
    struct table *table = &session->table;
    table_number(table, breath->start_s);
    table_text(table, breath_cause_names[breath->cause]);
    table_number(table, breath->inspiration_s);
    table_number(table, breath->pip_cmh2o);
    table_number(table, breath->peep_cmh2o);
    table_number(table, breath->leak_l_min);
    table_number(table, session->ventilator.rate_bpm);
    fflush(stdout);
}

void display_alarm(const struct session *session, int alarm)
{
    bool raised = session->alarms[alarm];
    if (!session->live_view)
        fprintf(stderr, "%.1f s: %s: %s\n", session->rig.time_s, raised ? "ALARM" : "cleared",
                alarm_texts[alarm]);
    else if (raised)
        putchar('\a');
}

void display_settings(const struct session *session)
{
    char line[LINE_SIZE];
    describe_settings(session, line);
    if (!session->live_view)
        fprintf(stderr, "%.1f s: %s\n", session->rig.time_s, line);
}

void display_refresh(struct session *session)
{
    if (!session->live_view || system_steady_s() - session->drawn_s < FRAME_S)
        return;
    session->drawn_s = system_steady_s();
    draw(session, true);
    chart_terminal_rewind(&session->terminal);
}

void display_finish(struct session *session)
{
    if (session->format == FORMAT_CSV)
        table_finish(&session->table);
    else if (session->format == FORMAT_TEXT)
        draw(session, false);
}
