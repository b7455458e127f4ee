/* A slot's rate from its phases, and the alerts on rates that cannot be had or believed. */
#include <math.h>

#include "base/civil.h"
#include "patient/cannot_hear.h"
#include "storage/tubing.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

static struct patient_rig *rig_new(const char *yaml)
{
    struct patient_rig *rig = patient_rig_new(yaml);
    rig->phase_s = 30;
    return rig;
}

/* Each phase is 4% to one side of the rate, but for that in 20 minutes which is stored. */
static void breathe(struct patient_rig *rig, double hours, double rate_bpm, double stored_bpm)
{
    for (int i = 0; i < hours * 120; i++)
        patient_rig_live(rig, 1.0 / 120, THERAPY_IN_USE,
                         i % 40 == 0 ? stored_bpm : rate_bpm * (1 + 0.04 * (i % 3 - 1)));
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

static size_t count_rates(struct patient_rig *rig, bool all)
{
    size_t count;
    free(store_rates(rig->patient.store, 0, INT64_MAX, all, &count));
    return count;
}

START_TEST(the_rate_is_the_median_of_all_phases_and_few_are_kept)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    breathe(rig, 4, 20, 14);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq(slot.rate_bpm, 20);
    ck_assert_int_eq(slot.phases, 12);
    ck_assert_uint_eq(count_rates(rig, true), 12);
}
END_TEST

START_TEST(the_stored_phases_alone_can_be_chosen)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("slots: {rate_from: stored_phases}");
    breathe(rig, 4, 20, 14);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq(slot.rate_bpm, 14);
    ck_assert_int_eq(slot.phases, 12);
}
END_TEST

START_TEST(a_restart_loses_no_rate_and_a_power_cut_few)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    breathe(rig, 3.25, 20, 20);
    if (_i == 0) {
        patient_rig_restart(rig, 0.1);
    } else {
        patient_rig_cut_power(rig, 0.1);
        patient_rig_set_clock(rig);
    }
    ck_assert_uint_ge(count_rates(rig, true), _i == 0 ? 390 : 350);
    breathe(rig, 1, 12, 12);
    ck_assert_double_eq_tol(first_slot(rig).rate_bpm, 20, 1);
}
END_TEST

START_TEST(a_short_use_has_no_rate)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    breathe(rig, 0.5, 20, 20);
    ck_assert_double_nan(first_slot(rig).rate_bpm);
}
END_TEST

START_TEST(a_rate_from_very_little_of_the_use_is_no_rate)
{
    const int rated_of_40[] = {4, 8};
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    for (int i = 0; i < 720; i++) {
        patient_rig_live(rig, 1.0 / 120, THERAPY_IN_USE,
                         i % 40 < rated_of_40[_i] ? 9 + i % 2 : NAN);
        if (i == 700)
            patient_rig_restart(rig, 0);
    }
    ck_assert_int_eq(isnan(first_slot(rig).rate_bpm), _i == 0);
}
END_TEST

START_TEST(rates_that_prove_to_be_the_machines_do_not_reach_the_slot)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("slots: {min_phases: 1}");
    breathe(rig, 0.25, 24, 24);
    breathe(rig, 0.75, 16.5, 16.5); /* some are stored, some saved and some only in memory */
    struct phase found = {0, 30, THERAPY_IDLE, NAN, NAN, .withdrawn_from_s = 0.75 * HOUR_S};
    recorder_add(&rig->recorder,
                 &(struct observation){OBSERVED_PHASE, rig->patient.now.steady_s, .phase = found});
    rig->patient.now.steady_s += found.duration_s;
    ck_assert_uint_eq(count_rates(rig, true), 30);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq(slot.rate_bpm, 24);
    ck_assert_int_eq(slot.phases, 1);
    ck_assert_uint_eq(count_rates(rig, false), 1);
}
END_TEST

START_TEST(a_constant_rate_is_a_technical_alert_until_a_person_is_heard)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    for (int i = 0; i < 720; i++) {
        double drifting_bpm = 16.5 + 0.05 * (i % 3) + i / 300.0;
        double jittering_bpm = 16.5 + 0.25 * (i % 3);
        patient_rig_live(rig, 1.0 / 120, THERAPY_IN_USE, _i ? jittering_bpm : drifting_bpm);
    }
    struct slot slot = first_slot(rig);
    ck_assert(isnan(slot.rate_bpm) && slot.state_s[THERAPY_IN_USE] == 0);
    ck_assert_double_eq(slot.state_s[THERAPY_UNUSABLE], 6 * HOUR_S);
    patient_rig_live(rig, 2, THERAPY_OFF, NAN);
    ck_assert(rig->patient.notices.of[FAULT_RATE_TOO_CONSTANT].open);
    breathe(rig, 9, 18, 18);
    ck_assert(!fault_is_open(&rig->patient, FAULT_RATE_TOO_CONSTANT));
}
END_TEST

START_TEST(rates_that_are_nearly_as_constant_do_not_end_that_alert)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    patient_rig_live(rig, 8, THERAPY_IN_USE, 16.5);
    for (int i = 0; i < 17 * 120; i++) /* three steps in four are still */
        patient_rig_live(rig, 1.0 / 120, THERAPY_IN_USE, i % 8 ? 16.5 : 13);
    ck_assert(fault_is_open(&rig->patient, FAULT_RATE_TOO_CONSTANT));
}
END_TEST

START_TEST(a_ventilator_on_a_cylinder_keeps_its_constant_rate)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("supply: cylinder");
    patient_rig_live(rig, 6, THERAPY_IN_USE, 16);
    ck_assert_double_eq(first_slot(rig).rate_bpm, 16);
    ck_assert(!fault_is_open(&rig->patient, FAULT_RATE_TOO_CONSTANT));
}
END_TEST

static bool is_unheard_after(struct patient_rig *rig, struct cannot_hear *tally, int minutes,
                             enum therapy_state state)
{
    struct phase phase = {.duration_s = MINUTE_S,
                          .state = state,
                          .reason = state == THERAPY_UNUSABLE ? REASON_CANNOT_HEAR : REASON_NONE};
    for (int i = 0; i < minutes; i++) {
        rig->patient.now.steady_s += MINUTE_S;
        cannot_hear_add_phase(tally, &rig->patient, &phase);
        faults_tick(&rig->patient);
    }
    return rig->patient.notices.of[FAULT_CANNOT_HEAR].open;
}

START_TEST(breaths_that_come_and_go_raise_one_alert_that_outlasts_a_restart)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    struct cannot_hear tally = {0};
    ck_assert(!is_unheard_after(rig, &tally, 40, THERAPY_UNUSABLE));
    ck_assert(!is_unheard_after(rig, &tally, 40, THERAPY_IN_USE));
    ck_assert(is_unheard_after(rig, &tally, 40, THERAPY_UNUSABLE));
    patient_rig_restart(rig, 1);
    tally = (struct cannot_hear){0};
    ck_assert(is_unheard_after(rig, &tally, 120, THERAPY_IN_USE));
    ck_assert(is_unheard_after(rig, &tally, 600, THERAPY_OFF));
    ck_assert(!is_unheard_after(rig, &tally, 60, THERAPY_IDLE));
}
END_TEST

START_TEST(the_stored_machine_is_replaced_whole)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    struct tubing_memory memory;
    store_tubing(rig->patient.store, &memory);
    ck_assert(isnan(memory.turn_s) && isnan(memory.breath_pa) && memory.harmonics == 0);
    store_put_tubing(rig->patient.store, &(struct tubing_memory){5, 9, 3, {1, 2, 3}, {4, 5, 6}});
    store_put_tubing(rig->patient.store, &(struct tubing_memory){NAN, 4, 2, {7, 8}, {9, 10}});
    store_tubing(rig->patient.store, &memory);
    ck_assert(isnan(memory.breath_pa) && memory.turn_s == 4 && memory.harmonics == 2);
    ck_assert(memory.real[1] == 8 && memory.imaginary[0] == 9 && memory.real[2] == 0);
}
END_TEST

START_TEST(stray_rates_on_an_empty_tube_give_the_slot_none)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    for (int stray = 0; stray < 6; stray++) {
        breathe(rig, _i == 1 ? 0.175 : 1.0 / 60, 16, 16);
        patient_rig_live(rig, 1, _i == 2 ? THERAPY_UNUSABLE : THERAPY_IDLE, NAN);
    }
    struct slot slot = first_slot(rig);
    ck_assert_int_eq(slot.phases, 6);
    ck_assert_int_eq(!isnan(slot.rate_bpm), _i == 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_rate_is_the_median_of_all_phases_and_few_are_kept);
    tcase_add_test(tests, the_stored_phases_alone_can_be_chosen);
    tcase_add_loop_test(tests, a_restart_loses_no_rate_and_a_power_cut_few, 0, 2);
    tcase_add_test(tests, a_short_use_has_no_rate);
    tcase_add_loop_test(tests, a_rate_from_very_little_of_the_use_is_no_rate, 0, 2);
    tcase_add_test(tests, rates_that_prove_to_be_the_machines_do_not_reach_the_slot);
    tcase_add_loop_test(tests, a_constant_rate_is_a_technical_alert_until_a_person_is_heard, 0, 2);
    tcase_add_test(tests, rates_that_are_nearly_as_constant_do_not_end_that_alert);
    tcase_add_test(tests, a_ventilator_on_a_cylinder_keeps_its_constant_rate);
    tcase_add_test(tests, breaths_that_come_and_go_raise_one_alert_that_outlasts_a_restart);
    tcase_add_test(tests, the_stored_machine_is_replaced_whole);
    tcase_add_loop_test(tests, stray_rates_on_an_empty_tube_give_the_slot_none, 0, 3);
}
