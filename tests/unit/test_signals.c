/* The catalogue of signals. Most tests loop over its rows, so they cover a new row too. */
#include <math.h>

#include "base/civil.h"
#include "report/figures.h"
#include "storage/findings.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "uplink/fhir/bundle.h"
#include "uplink/message/signals.h"

/* A whole number that the signal can have, and more than zero. */
static double possible(enum signal_id id, int step)
{
    return ceil(signal_catalogue[id].min) + 1 + step;
}

static void give(struct patient_rig *rig, enum signal_id id, double value)
{
    recorder_add_readings(&rig->recorder, &(struct signal_reading){id, value}, 1);
}

/* Lets the first slot end, and returns it. */
static struct slot first_slot(struct patient_rig *rig)
{
    patient_rig_live(rig, 8.1, THERAPY_OFF, NAN);
    size_t count;
    AUTO(free) struct slot *slots = store_slots(rig->patient.store, 0, 99999, &count);
    ck_assert_uint_ge(count, 1);
    return slots[0];
}

/* Use, with this heart rate in every phase. */
static void wear_belts(struct patient_rig *rig, double hours, double heart_rate_bpm)
{
    struct phase phase = {0, 30, THERAPY_IN_USE, NAN, heart_rate_bpm};
    for (int i = 0; i < hours * 120; i++) {
        phase.rate_bpm = 15 + i % 3;
        recorder_add(
            &rig->recorder,
            &(struct observation){OBSERVED_PHASE, rig->patient.now.steady_s, .phase = phase});
        rig->patient.now.steady_s += phase.duration_s;
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
    }
}

/* A slot in which the signals from `first` up to `end` were each read once. */
static struct patient_rig *rig_with_signals(int first, int end)
{
    struct patient_rig *rig = patient_rig_new("");
    bool has_belts = first <= SIGNAL_HEART_RATE && SIGNAL_HEART_RATE < end;
    wear_belts(rig, 3, has_belts ? possible(SIGNAL_HEART_RATE, 0) : NAN);
    struct signal_reading readings[SIGNAL_COUNT];
    for (int id = first; id < end; id++)
        readings[id - first] = (struct signal_reading){id, possible(id, 0)};
    recorder_add_readings(&rig->recorder, readings, (size_t)(end - first));
    first_slot(rig);
    return rig;
}

START_TEST(each_way_of_summing_passes_over_what_is_unknown)
{
    static const double expected[] = {
        [SUM_AS_MEAN] = 5,   [SUM_AS_MEDIAN] = 5, [SUM_AS_LOWEST] = 2, [SUM_AS_HIGHEST] = 10,
        [SUM_AS_TOTAL] = 15, [SUM_AS_LAST] = 3,   [SUM_AS_BITS] = 11,
    };
    const double values[] = {NAN, 2, 10, NAN, 3, NAN};
    double sum = NAN;
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        signal_add(&(struct signal){.summing = _i}, &sum, &count, values[i]);
    ck_assert_double_eq(sum, expected[_i]);
    ck_assert_int_eq(count, 3);
}
END_TEST

START_TEST(a_signal_may_count_only_in_use)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    const int *counted = &rig->patient.open.readings[_i];
    wear_belts(rig, 0.1, NAN);
    give(rig, _i, possible(_i, 0));
    ck_assert_int_eq(*counted, 1);
    rig->patient.now.steady_s += HOUR_S; /* the sensor gives no phases */
    give(rig, _i, possible(_i, 0));
    patient_rig_live(rig, 1, THERAPY_IDLE, NAN);
    give(rig, _i, possible(_i, 0));
    ck_assert_int_eq(*counted, signal_catalogue[_i].only_in_use ? 1 : 3);
}
END_TEST

START_TEST(an_impossible_reading_is_unknown)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    wear_belts(rig, 1, NAN);
    give(rig, _i, signal_catalogue[_i].min - 1);
    give(rig, _i, 2 * signal_catalogue[_i].max);
    give(rig, _i, INFINITY);
    ck_assert_double_nan(rig->patient.open.slot.values[_i]);
    ck_assert_double_nan(first_slot(rig).values[_i]);
}
END_TEST

START_TEST(a_restart_changes_no_value)
{
    double values[2];
    for (int restarts = 0; restarts < 2; restarts++) {
        AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
        wear_belts(rig, 3, possible(SIGNAL_HEART_RATE, 0));
        for (int i = 0; i < 300; i++) {
            give(rig, _i, possible(_i, i < 200 ? i % 4 : 1));
            rig->patient.now.steady_s += 1;
            if (restarts && i == 199)
                patient_rig_restart(rig, 0);
            if (i == 199)
                wear_belts(rig, 0.1, NAN);
        }
        values[restarts] = first_slot(rig).values[_i];
    }
    ck_assert_double_eq(values[0], values[1]);
}
END_TEST

START_TEST(the_heart_rate_is_a_median_of_enough_phases_of_its_own_slot)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    wear_belts(rig, 5, 60);
    patient_rig_restart(rig, 0);
    wear_belts(rig, 3 + 2, 120); /* the night ends after 8 h */
    wear_belts(rig, 6, NAN);
    wear_belts(rig, 0.25, 80);
    wear_belts(rig, 8, NAN);
    size_t count;
    AUTO(free) struct slot *slots = store_slots(rig->patient.store, 0, 99999, &count);
    ck_assert_uint_eq(count, 3);
    ck_assert_double_eq(slots[0].values[SIGNAL_HEART_RATE], 60);
    ck_assert_double_eq(slots[1].values[SIGNAL_HEART_RATE], 120);
    ck_assert_double_nan(slots[2].values[SIGNAL_HEART_RATE]);
}
END_TEST

START_TEST(a_slot_that_is_opened_again_keeps_its_heart_rates)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    wear_belts(rig, 7, 120);
    wear_belts(rig, 2, NAN);
    patient_rig_restart(rig, -1.5); /* the clock was ahead, and the night has not ended */
    wear_belts(rig, 0.1, 60);
    ck_assert_double_eq(first_slot(rig).values[SIGNAL_HEART_RATE], 120);
}
END_TEST

static char *as_fhir(const json_t *message)
{
    CLEANUP(fhir_entries_finish) struct fhir_entries entries = fhir_entries_of(message);
    return json_dumps(entries.others, 0);
}

START_TEST(a_signal_reaches_the_summary_and_fhir)
{
    const struct signal *signal = &signal_catalogue[_i];
    ck_assert_int_eq(signal_find(signal->key), _i);
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_signals(_i, _i + 1);
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    const json_t *summary = json_array_get(summaries, 0);
    const json_t *signals = json_object_get(json_object_get(summary, "data"), "signals");
    ck_assert_uint_eq(json_object_size(signals), 1);
    ck_assert_double_eq(json_get_number(signals, signal->key), possible(_i, 0));
    AUTO(free) char *fhir = as_fhir(summary);
    assert_contains(fhir, signal->title);
}
END_TEST

/* Such a summary can still wait in the queue after an upgrade. */
START_TEST(a_summary_of_an_earlier_release_gives_the_same_fhir)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_signals(0, SIGNAL_ALARM_BITS + 1);
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    json_t *summary = json_array_get(summaries, 0);
    AUTO(free) char *now = as_fhir(summary);
    ck_assert_int_eq(json_object_del(json_object_get(summary, "data"), "signals"), 0);
    AUTO(free) char *before = as_fhir(summary);
    ck_assert(strcmp(now, before) == 0);
}
END_TEST

static bool is_drawn(const struct figures *figures, enum signal_id id)
{
    const struct signal_chart *wanted = &signal_catalogue[id].chart;
    const double *values =
        daily_values(&figures->daily, daily_signal(id) + (wanted->drawing == DRAW_SLOT_LINES));
    for (const struct chart *chart = figures->others;
         chart < figures->others + figures->other_count; chart++) {
        for (size_t i = 0; i < chart->span_count; i++)
            if (chart->spans[i].label == wanted->title)
                return true;
        for (size_t i = 0; i < CHART_MAX_SERIES; i++)
            if (chart->series[i].y == values)
                return strcmp(chart->title, wanted->title) == 0;
    }
    return false;
}

/* Each signal alone, and at last all of them together. */
START_TEST(a_signal_is_drawn_if_it_was_measured)
{
    int first = _i < SIGNAL_COUNT ? _i : 0, end = _i < SIGNAL_COUNT ? _i + 1 : SIGNAL_COUNT;
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_signals(first, end);
    int32_t day = rig->patient.open.slot.id.day;
    CLEANUP(timeline_finish) struct timeline shown = store_timeline(rig->patient.store, day, day);
    CLEANUP(figures_finish) struct figures figures;
    figures_init(
        &figures,
        &(struct report){.shown = &shown, .slots = &rig->config.slots, .use = &rig->config.use});
    for (int id = 0; id < SIGNAL_COUNT; id++)
        ck_assert_int_eq(is_drawn(&figures, id),
                         id >= first && id < end && signal_catalogue[id].chart.title);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_way_of_summing_passes_over_what_is_unknown, 0, SUM_AS_BITS + 1);
    tcase_add_loop_test(tests, a_signal_may_count_only_in_use, 0, SIGNAL_COUNT);
    tcase_add_loop_test(tests, an_impossible_reading_is_unknown, 0, SIGNAL_COUNT);
    tcase_add_loop_test(tests, a_restart_changes_no_value, 0, SIGNAL_COUNT);
    tcase_add_test(tests, the_heart_rate_is_a_median_of_enough_phases_of_its_own_slot);
    tcase_add_test(tests, a_slot_that_is_opened_again_keeps_its_heart_rates);
    tcase_add_loop_test(tests, a_signal_reaches_the_summary_and_fhir, 0, SIGNAL_COUNT);
    tcase_add_test(tests, a_summary_of_an_earlier_release_gives_the_same_fhir);
    tcase_add_loop_test(tests, a_signal_is_drawn_if_it_was_measured, 0, SIGNAL_COUNT + 1);
}
