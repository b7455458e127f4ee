/* The oxygen flow: a sensor's curve, the flow in use, and the notices against the prescription. */
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "base/settings/oxygen.h"
#include "config/load.h"
#include "daemon/oxygen_flow.h"
#include "patient/status.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "trend/words.h"

START_TEST(a_curve_passes_through_its_points_and_rises_without_a_bend)
{
    struct random random = {(uint64_t)_i};
    struct sensor_curve curve = {{{random_between(&random, 0, 1000), 0}},
                                 2 + _i % (CURVE_MAX_POINTS - 1)};
    struct curve_point *points = curve.points;
    for (size_t i = 1; i < curve.count; i++)
        points[i] = (struct curve_point){points[i - 1].reading + random_between(&random, 20, 900),
                                         points[i - 1].value + random_between(&random, 0.2, 3)};
    struct error error;
    ck_assert(curve_check(&curve, &error));
    for (size_t i = 0; i < curve.count; i++) {
        double value = points[i].value;
        ck_assert_double_eq_tol(curve_value(&curve, points[i].reading), value, 1e-9);
        double over = curve_value(&curve, points[i].reading + 1e-4) - value;
        double under = value - curve_value(&curve, points[i].reading - 1e-4);
        ck_assert_double_eq_tol(over / under, 1, 0.01);
    }
    int falls = 0;
    for (int mv = -100; mv < points[curve.count - 1].reading + 100; mv++)
        falls += curve_value(&curve, mv + 1) <= curve_value(&curve, mv);
    ck_assert_int_eq(falls, 0);
}
END_TEST

static const char *const BAD_CURVES[][2] = {
    {"curve: [{reading: 500, l_min: 0}]", "at least two points"},
    {"curve: [{reading: 500, l_min: 0}, {reading: 400, l_min: 2}]", "point 2 must be above"},
    {"curve: [{reading: 500, l_min: 1}, {reading: 600, l_min: 1}]", "point 2 must be above"},
    {"curve: [{l_min: 0}, {reading: 600, l_min: 2}]", "point 1 of the curve needs both"},
    {"gain: 1, curve: [{reading: 1, l_min: 0}, {reading: 2, l_min: 1}]", "takes the place of gain"},
};

START_TEST(a_curve_that_cannot_be_right_is_refused_at_its_line)
{
    char text[256];
    snprintf(text, sizeof text, "sensor:\n  channels:\n    oxygen_flow: {%s}", BAD_CURVES[_i][0]);
    static struct config config;
    struct error error;
    ck_assert(!config_parse(&config, "/a.yaml", text, strlen(text), &error));
    ck_assert_ptr_nonnull(strstr(error.text, "line 3: sensor.channels.oxygen_flow"));
    ck_assert_ptr_nonnull(strstr(error.text, BAD_CURVES[_i][1]));
}
END_TEST

/* As the daemon gives it: each phase, and then its flow. */
static void live(struct patient_rig *rig, double hours, enum therapy_state state, double l_min)
{
    rig->phase_s = TRACE_STEP_S;
    for (long left = lround(hours * HOUR_S / rig->phase_s); left > 0; left--) {
        struct observation reading = {OBSERVED_READING, rig->patient.now.steady_s,
                                      .readings = {1, {{SIGNAL_FLOW, l_min}}}};
        struct observation phase = {
            OBSERVED_PHASE, reading.time_s,
            .phase = {0, rig->phase_s, state, state == THERAPY_IN_USE ? 16 : NAN, NAN, 1}};
        rig->patient.now.steady_s += rig->phase_s;
        recorder_add(&rig->recorder, &phase);
        recorder_add(&rig->recorder, &reading);
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
    }
}

struct told {
    char text[256];
};

/* The messages on flow so far, such as "high.opened low.opened ". */
static struct told told(struct patient_rig *rig)
{
    struct told words = {""};
    json_auto_t *messages = patient_rig_messages(rig, "");
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const char *type = json_get_text(json_array_get(messages, i), "type");
        if (strstr(type, "_flow_notice."))
            WRITE(words.text, "%.*s%s ", (int)strcspn(type, "_"), type, strchr(type, '.'));
    }
    return words;
}

#define AT_REST "prescription: {flow_l_min: 2}"
#define RANGE "prescription: {flow_l_min: 2, sleep_flow_l_min: 1, exertion_flow_l_min: 4}"

static const struct {
    const char *yaml;
    double hours, l_min;
    enum therapy_state state;
    const char *told, *words;
} COURSES[] = {
    {AT_REST, 1, 5, THERAPY_IN_USE, "high.opened high.resolved ", "5.0 L/min, where 2 L/min is"},
    {AT_REST, 9, 2.5, THERAPY_IN_USE, "high.opened high.resolved ", "sign of breathlessness"},
    {AT_REST, 1, 1, THERAPY_IN_USE, "low.opened low.resolved ", "below the prescription"},
    {AT_REST, 1, 0, THERAPY_IN_USE, "low.opened low.resolved ", "no oxygen flowing"},
    {AT_REST, 0.5, 5, THERAPY_IN_USE, ""},
    {AT_REST, 9, 2.3, THERAPY_IN_USE, ""},
    {AT_REST, 2, 0, THERAPY_OFF, ""},
    {AT_REST, 2, 5, THERAPY_IDLE, ""},
    {RANGE, 2, 4, THERAPY_IN_USE, ""},
    {RANGE, 9, 4, THERAPY_IN_USE, "high.opened high.resolved ", "and 4 only on exertion."},
    {RANGE, 9, 1, THERAPY_IN_USE, ""},
    {RANGE, 1, 5, THERAPY_IN_USE, "high.opened high.resolved ", "where 1 to 2 L/min is"},
    {"", 9, 5, THERAPY_IN_USE, ""},
    {"", 1, 0, THERAPY_IN_USE, "low.opened low.resolved ", "the prescribed flow is not known"},
    {"profile: pap", 2, 0, THERAPY_IN_USE, ""},
};

START_TEST(a_flow_that_stays_outside_the_prescription_is_told_once_with_its_direction)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new(COURSES[_i].yaml);
    live(rig, 2, THERAPY_IN_USE, 2);
    live(rig, COURSES[_i].hours, COURSES[_i].state, COURSES[_i].l_min);
    ck_assert_int_eq(strstr(told(rig).text, "opened") != NULL, COURSES[_i].words != NULL);
    enum notice_kind kind = COURSES[_i].l_min > 2 ? NOTICE_FLOW_HIGH : NOTICE_FLOW_LOW;
    if (COURSES[_i].words)
        ck_assert_ptr_nonnull(strstr(rig->patient.notices.of[kind].sentence, COURSES[_i].words));
    live(rig, 1, THERAPY_IN_USE, 2);
    ck_assert_str_eq(told(rig).text, COURSES[_i].told);
}
END_TEST

START_TEST(a_high_flow_takes_the_green_away_until_it_is_seen_to_be_turned_down)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new(AT_REST);
    patient_rig_breathe(rig, 17, 16);
    ck_assert_int_eq(patient_status_load(&rig->patient).code, PATIENT_STABLE);
    live(rig, 0.5, THERAPY_IN_USE, 5);
    patient_rig_restart(rig, 0);
    live(rig, 0.5, THERAPY_IN_USE, 5);
    live(rig, 30, THERAPY_IN_USE, NAN);
    struct patient_status status = patient_status_load(&rig->patient);
    ck_assert_int_eq(status_tone(status.code), TONE_WARNING);
    ck_assert_str_eq(status.headline, "Oxygen flow is above the prescription");
    live(rig, 1, THERAPY_IN_USE, 1);
    live(rig, 1, THERAPY_IN_USE, 5);
    rig->config.prescription.flow_l_min = 0;
    live(rig, 0.25, THERAPY_IN_USE, 5);
    ck_assert_str_eq(told(rig).text,
                     "high.opened high.resolved low.opened low.resolved high.opened high.closed ");
}
END_TEST

START_TEST(standby_does_not_dilute_the_flow_in_use)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    live(rig, 4, THERAPY_IN_USE, 2);
    live(rig, 4.5, _i, _i == THERAPY_IDLE ? 5 : 0);
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    const json_t *data = json_object_get(json_array_get(summaries, 0), "data");
    ck_assert_double_eq(json_get_number(json_object_get(data, "signals"), "flow_l_min"), 2);
}
END_TEST

static void sense(struct oxygen_flow *flow, double minutes, struct oxygen_view view)
{
    struct phase phase = {.duration_s = 30, .state = THERAPY_IN_USE};
    for (long left = lround(2 * minutes); left > 0; left--)
        oxygen_flow_add_phase(flow, &phase, &view);
}

START_TEST(a_flow_sensor_in_doubt_is_believed_only_once_it_shows_the_machine)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new(AT_REST);
    struct oxygen_flow flow = {&rig->config, &rig->patient, &(double){NAN}};
    const struct oxygen_view doubtful[] = {
        {.flow_signal = FLOW_UNRELATED, .flow_l_min = 2, .machine_learnt = true},
        {.flow_signal = FLOW_USABLE, .flow_l_min = -2},
    };
    sense(&flow, 6, doubtful[_i]);
    ck_assert_double_nan(flow.l_min);
    struct oxygen_view view = {.flow_signal = FLOW_USABLE, .flow_l_min = 2, .machine_learnt = true};
    sense(&flow, 60, view);
    ck_assert(fault_is_open(&rig->patient, FAULT_FLOW_SENSOR_STUCK));
    ck_assert_double_nan(flow.l_min);
    view.ripple_from_flow = true;
    sense(&flow, 6, view);
    ck_assert_double_eq(flow.l_min, 2);
}
END_TEST

START_TEST(an_apnea_on_a_demand_valve_is_no_low_flow)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new(AT_REST);
    struct oxygen_flow flow = {&rig->config, &rig->patient, &(double){NAN}};
    struct oxygen_view none = {.flow_signal = FLOW_USABLE};
    sense(&flow, 1,
          (struct oxygen_view){.flow_signal = FLOW_USABLE, .flow_l_min = 0.5, .flow_pulsed = true});
    sense(&flow, 1.5, none);
    ck_assert_double_nan(flow.l_min);
    sense(&flow, 2, none);
    ck_assert_double_eq(flow.l_min, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_curve_passes_through_its_points_and_rises_without_a_bend, 0, 30);
    tcase_add_loop_test(tests, a_curve_that_cannot_be_right_is_refused_at_its_line, 0,
                        COUNT_OF(BAD_CURVES));
    tcase_add_loop_test(tests,
                        a_flow_that_stays_outside_the_prescription_is_told_once_with_its_direction,
                        0, COUNT_OF(COURSES));
    tcase_add_test(tests, a_high_flow_takes_the_green_away_until_it_is_seen_to_be_turned_down);
    tcase_add_loop_test(tests, standby_does_not_dilute_the_flow_in_use, 0, THERAPY_STATES);
    tcase_add_loop_test(tests, a_flow_sensor_in_doubt_is_believed_only_once_it_shows_the_machine, 0,
                        2);
    tcase_add_test(tests, an_apnea_on_a_demand_valve_is_no_low_flow);
}
