/* What the nurse is told of SpO2 and pulse. */
#include <math.h>

#include "base/memory.h"
#include "patient/actions.h"
#include "patient/status.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "uplink/fhir/bundle.h"

static const char TARGET[] = "prescription: {spo2_low_percent: 88, spo2_high_percent: 92}";

/* Each phase has one tally of the oximeter's. */
static void wear(struct patient_rig *rig, double hours, enum therapy_state state,
                 double spo2_percent, double pulse_bpm)
{
    double span_s = rig->phase_s;
    for (long left = lround(hours * HOUR_S / span_s); left > 0; left--) {
        struct oximetry_tally tally = {span_s, span_s * spo2_percent, span_s, span_s * pulse_bpm,
                                       .under_target_s =
                                           spo2_percent < DEFAULT_SPO2_TARGET_PERCENT ? span_s : 0};
        double end_s = rig->patient.now.steady_s + span_s;
        recorder_add(&rig->recorder,
                     &(struct observation){OBSERVED_OXIMETRY, end_s - 1, .oximetry = tally});
        double rate_bpm = 16 + (double)(left % 3 - 1); /* a steadier one is a machine's */
        patient_rig_live(rig, span_s / HOUR_S, state, state == THERAPY_IN_USE ? rate_bpm : NAN);
    }
}

/* Worn from midnight to 06:00. The oxygen is in use throughout. */
static void nights(struct patient_rig *rig, int count, double spo2_percent, double pulse_bpm)
{
    while (count-- > 0) {
        rig->phase_s = 20 * MINUTE_S;
        if (isnan(spo2_percent))
            patient_rig_live(rig, 6, THERAPY_IN_USE, 16);
        else
            wear(rig, 6, THERAPY_IN_USE, spo2_percent, pulse_bpm);
        rig->phase_s = HOUR_S;
        patient_rig_live(rig, 18, THERAPY_IN_USE, 16);
    }
}

static struct patient_rig *rig_new(const char *yaml)
{
    char all[256];
    snprintf(all, sizeof all, "slots: {min_phases: 2}\n%s", yaml);
    struct patient_rig *rig = patient_rig_new(all);
    rig->phase_s = MINUTE_S;
    return rig;
}

/* The types of the clinical alerts so far, with a space after each. */
static void assert_told(struct patient_rig *rig, const char *expected)
{
    json_auto_t *all = patient_rig_messages(rig, "");
    char types[512] = "";
    for (size_t i = 0; i < json_array_size(all); i++) {
        const char *type = json_get_text(json_array_get(all, i), "type");
        if (strstr(type, "_alert.") && !strstr(type, "technical"))
            text_append(types, sizeof types, "%s ", type);
    }
    ck_assert_str_eq(types, expected);
}

static void assert_said(struct patient_rig *rig, const char *type, const char *words)
{
    json_auto_t *all = patient_rig_messages(rig, type);
    assert_contains(json_get_text(json_array_get(all, json_array_size(all) - 1), "sentence"),
                    words);
}

static const struct {
    const char *yaml;
    double hours;
    enum therapy_state state;
    double spo2_percent, pulse_bpm;
    const char *told;
} SPELLS[] = {
    {"", 1, THERAPY_IN_USE, 87, 70, "low_spo2_alert.opened "},
    {"", 1, THERAPY_OFF, 87, 70, "low_spo2_alert.opened "},
    {"profile: pap", 1, THERAPY_IN_USE, 87, 70, "low_spo2_alert.opened "},
    {"", 0.6, THERAPY_IN_USE, 80, 70, ""},
    {"", 3, THERAPY_IN_USE, 88, 70, ""},
    {"prescription: {spo2_low_percent: 90}", 1, THERAPY_IN_USE, 89, 70, "low_spo2_alert.opened "},
    {TARGET, 2, THERAPY_IN_USE, 93, 70, "high_spo2_alert.opened "},
    {"supply: cylinder\nprescription: {spo2_high_percent: 92}", 2, THERAPY_IN_USE, 97, 70,
     "high_spo2_alert.opened "},
    {TARGET, 1.3, THERAPY_IN_USE, 99, 70, ""},
    {TARGET, 3, THERAPY_IN_USE, 92, 70, ""},
    {TARGET, 3, THERAPY_IDLE, 97, 70, ""},
    {"", 3, THERAPY_IN_USE, 100, 70, ""},
    {"", 1, THERAPY_IN_USE, 91, 120, "fast_pulse_alert.opened "},
    {"", 3, THERAPY_IN_USE, 91, 119, ""},
    {"", 0.6, THERAPY_IN_USE, 91, 160, ""},
    {"", 1, THERAPY_IN_USE, 91, 39, "slow_pulse_alert.opened "},
    {"", 3, THERAPY_IN_USE, 91, 40, ""},
};

/* Each begins an hour before the night's end, and is told as it lasts. */
START_TEST(hours_beyond_a_limit_are_told_on_the_first_night)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new(SPELLS[_i].yaml);
    patient_rig_live(rig, 6.5, THERAPY_OFF, NAN);
    wear(rig, 1, THERAPY_IN_USE, 91, 70);
    wear(rig, SPELLS[_i].hours, SPELLS[_i].state, SPELLS[_i].spo2_percent, SPELLS[_i].pulse_bpm);
    assert_told(rig, SPELLS[_i].told);
    wear(rig, 2, THERAPY_IN_USE, 91, 70);
    assert_told(rig, SPELLS[_i].told);
    ck_assert_int_eq(patient_status_load(&rig->patient).tone == TONE_ALERT, *SPELLS[_i].told != 0);
}
END_TEST

START_TEST(an_hour_of_single_readings_is_followed_across_a_restart)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    for (int minute = 0; minute < 60; minute++) {
        for (int second = 0; second < MINUTE_S; second += 2) {
            rig->patient.now.steady_s += 2;
            recorder_add_oximetry(&rig->recorder, second == 30 ? NAN : 84 + second % 3, 75);
        }
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
        if (minute == 30)
            patient_rig_restart(rig, 0);
    }
    assert_told(rig, "low_spo2_alert.opened ");
    assert_said(rig, "low_spo2",
                "SpO2 was about 85%, under the target of 88%, from 1 January, 00:00");
    assert_said(rig, "low_spo2", "The oxygen was seen in use for 0% of that time.");
}
END_TEST

/* The restart in the middle is of the daemon alone. With `_i`, the boot never learns the time. */
START_TEST(an_hour_is_told_that_passed_while_the_clock_was_not_set)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    patient_rig_live(rig, 1, THERAPY_IN_USE, 16);
    patient_rig_cut_power(rig, 1);
    wear(rig, 0.5, THERAPY_IN_USE, 83, 70);
    patient_rig_restart(rig, 0);
    wear(rig, 0.5, THERAPY_IN_USE, 83, 70);
    wear(rig, 1, THERAPY_IN_USE, 93, 70);
    if (_i)
        patient_rig_cut_power(rig, 48);
    assert_told(rig, "");
    patient_rig_set_clock(rig);
    assert_told(rig, "low_spo2_alert.opened ");
    assert_said(rig, "low_spo2", "SpO2 was about 83%, under the target of 88%");
    assert_said(rig, "low_spo2",
                _i ? "between 1 January and 3 January, while the gateway had lost the time. The "
                     "oxygen was seen in use for 100%"
                   : "to 1 January, 02:50");
    nights(rig, 5, 93, 70);
    assert_told(rig, "low_spo2_alert.opened low_spo2_alert.resolved ");
}
END_TEST

START_TEST(what_recurs_every_night_is_one_episode)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 2, 86, 70);
    patient_rig_restart(rig, 0);
    nights(rig, 2, 93, 70);
    nights(rig, 2, 84, 70);
    assert_told(rig, "low_spo2_alert.opened ");
    nights(rig, 2, 83, 70);
    assert_told(rig, "low_spo2_alert.opened low_spo2_alert.escalated ");
    nights(rig, 2, 93, 70);
    ck_assert_str_eq(patient_status_load(&rig->patient).headline, "Alert: SpO2 under the target");
    nights(rig, 1, 93, 70);
    assert_told(rig, "low_spo2_alert.opened low_spo2_alert.escalated low_spo2_alert.resolved ");
    assert_said(rig, "low_spo2",
                "SpO2 is back up, on 3 days of readings in a row: it last stayed under the target "
                "on 8 January.");
}
END_TEST

START_TEST(an_escalation_is_of_high_severity_in_fhir)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new(TARGET);
    nights(rig, 2, 95, 70);
    nights(rig, 2, 100, 70);
    assert_told(rig, "high_spo2_alert.opened high_spo2_alert.escalated ");
    json_auto_t *alerts = patient_rig_messages(rig, "high_spo2_alert");
    for (size_t i = 0; i < 2; i++) {
        CLEANUP(fhir_entries_finish)
        struct fhir_entries entries = fhir_entries_of(json_array_get(alerts, i));
        AUTO(free) char *fhir = json_dumps(entries.others, 0);
        assert_contains(fhir, i ? "\"severity\": \"high\"" : "\"severity\": \"moderate\"");
    }
}
END_TEST

START_TEST(good_days_do_not_end_bad_nights)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 1, 85, 70);
    for (int day = 0; day < 28; day++) {
        assert_told(rig, "low_spo2_alert.opened ");
        patient_rig_live(rig, 10, THERAPY_IN_USE, 16);
        wear(rig, 3, THERAPY_IN_USE, 94, 70);
        patient_rig_live(rig, 11, THERAPY_IN_USE, 16);
    }
    assert_told(rig, "low_spo2_alert.opened low_spo2_alert.closed ");
    assert_said(rig, "low_spo2", "Closed without recovery, as the oximeter is no longer worn");
}
END_TEST

START_TEST(good_days_do_not_end_nights_of_short_falls)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    rig->phase_s = 10 * MINUTE_S;
    wear(rig, 24, THERAPY_IN_USE, 85, 70);
    for (int day = 0; day < 5; day++) {
        for (int hour = 0; hour < 6; hour++) {
            wear(rig, 0.5, THERAPY_IN_USE, 94, 70);
            wear(rig, 0.5, THERAPY_IN_USE, 85, 70);
        }
        wear(rig, 18, THERAPY_IN_USE, 94, 70);
    }
    assert_told(rig, "low_spo2_alert.opened ");
}
END_TEST

START_TEST(a_new_target_closes_it_and_a_new_baseline_does_not)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 1, 86, 70);
    struct error error;
    ck_assert(
        actions_rebaseline(&rig->patient, &(struct action){.kind = ACTION_REBASELINE}, &error));
    nights(rig, 1, 86, 70);
    assert_told(rig, "low_spo2_alert.opened ");
    rig->config.prescription.spo2_low_percent = 85;
    nights(rig, 2, 86, 70);
    assert_told(rig, "low_spo2_alert.opened low_spo2_alert.closed ");
}
END_TEST

static void assert_status(struct patient_rig *rig, const char *headline, const char *words)
{
    struct patient_status status = patient_status_load(&rig->patient);
    ck_assert_str_eq(status.headline, headline);
    assert_contains(status.sentence, words);
    ck_assert_int_eq(status.speaks_for_spo2, strstr(headline, "SpO2 and pulse are stable") != NULL);
}

START_TEST(stable_says_what_it_speaks_for)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 16, NAN, NAN);
    assert_status(rig, "Breathing rate is stable", "");
    ck_assert_pstr_eq(strstr(patient_status_load(&rig->patient).sentence, "SpO2"), NULL);
    nights(rig, 3, 94, 70);
    assert_status(rig, "Breathing rate is stable", "nothing of SpO2 and pulse: there are too few");
    nights(rig, 13, 94, 70);
    assert_status(rig, "Breathing rate, SpO2 and pulse are stable", "SpO2 94.0% against the usual");
    nights(rig, 1, NAN, NAN);
    assert_status(rig, "Breathing rate is stable", "no reading in the last day");
    nights(rig, 3, 94, 100);
    assert_status(rig, "The oximeter's readings are not as usual", "pulse 100/min against 70/min");
    assert_told(rig, "");
}
END_TEST

START_TEST(stable_does_not_speak_for_spo2_that_was_under_the_target)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 16, 94, 70);
    rig->phase_s = 20 * MINUTE_S;
    wear(rig, 40.0 / 60, THERAPY_IN_USE, 78, 70);
    wear(rig, 7, THERAPY_IN_USE, 94, 70);
    patient_rig_live(rig, 2, THERAPY_IN_USE, 16);
    assert_status(rig, "Breathing rate is stable", "But SpO2 was under the target for 40 min");
}
END_TEST

START_TEST(a_short_reading_does_not_make_an_old_night_count)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 16, 94, 70);
    rig->phase_s = 20 * MINUTE_S;
    wear(rig, 6, THERAPY_IN_USE, 94, 70);
    patient_rig_live(rig, 12, THERAPY_IN_USE, 16);
    recorder_add_oximetry(&rig->recorder, 89, 70);
    patient_rig_live(rig, 16, THERAPY_IN_USE, 16);
    assert_status(rig, "Breathing rate is stable", "nothing of SpO2 and pulse");
}
END_TEST

/* Each is too short for the alert, and usual for this patient. */
START_TEST(spo2_over_the_upper_target_on_oxygen_is_not_stable)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new(TARGET);
    for (int day = 0; day < 16; day++) {
        rig->phase_s = HOUR_S;
        patient_rig_live(rig, 21, THERAPY_IN_USE, 16);
        rig->phase_s = 4 * MINUTE_S;
        wear(rig, 1, _i ? THERAPY_IDLE : THERAPY_IN_USE, 98, 70);
        rig->phase_s = HOUR_S;
        patient_rig_live(rig, 2, THERAPY_IN_USE, 16);
    }
    patient_rig_live(rig, 1, THERAPY_IN_USE, 16);
    assert_told(rig, "");
    assert_status(rig,
                  _i ? "Breathing rate, SpO2 and pulse are stable"
                     : "The oximeter's readings are not as usual",
                  _i ? "" : "SpO2 was outside the target");
}
END_TEST

START_TEST(a_low_spot_check_is_not_stable)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 16, NAN, NAN);
    recorder_add_oximetry(&rig->recorder, 82, 90);
    nights(rig, 2, NAN, NAN);
    assert_status(rig, "The oximeter's readings are not as usual", "SpO2 82.0%");
}
END_TEST

START_TEST(a_patient_whose_rate_never_rises_is_caught_and_recovers)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_new("");
    nights(rig, 18, 94, 70);
    nights(rig, 1, 92, 80);
    patient_rig_restart(rig, 0);
    nights(rig, 2, 92, 80);
    assert_told(rig, "breathing_alert.opened ");
    assert_said(rig, "breathing_alert",
                "Worse than usual, taken together, since 19 January: night-time SpO2 92.0% against "
                "the usual 94.0%, pulse 80/min against 70/min, and breathing rate 16.0/min against "
                "16.0/min.");
    assert_status(rig, "Worse by SpO2, pulse and rate together", "The change began on 19 January.");
    assert_contains(notice_title(&rig->patient.notices.of[NOTICE_RAISED_RATE]), "SpO2");
    nights(rig, 4, NAN, NAN);
    assert_status(rig, "Alert open, and no recovery seen yet", "no reading of late");
    nights(rig, 6, 94, 70);
    assert_told(rig, "breathing_alert.opened breathing_alert.resolved ");
    assert_said(rig, "breathing_alert", "after a change that began on 19 January.");
    assert_status(rig, "Breathing rate, SpO2 and pulse are stable", "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, hours_beyond_a_limit_are_told_on_the_first_night, 0,
                        COUNT_OF(SPELLS));
    tcase_add_test(tests, an_hour_of_single_readings_is_followed_across_a_restart);
    tcase_add_loop_test(tests, an_hour_is_told_that_passed_while_the_clock_was_not_set, 0, 2);
    tcase_add_test(tests, what_recurs_every_night_is_one_episode);
    tcase_add_test(tests, an_escalation_is_of_high_severity_in_fhir);
    tcase_add_test(tests, good_days_do_not_end_bad_nights);
    tcase_add_test(tests, good_days_do_not_end_nights_of_short_falls);
    tcase_add_test(tests, a_new_target_closes_it_and_a_new_baseline_does_not);
    tcase_add_test(tests, stable_says_what_it_speaks_for);
    tcase_add_test(tests, stable_does_not_speak_for_spo2_that_was_under_the_target);
    tcase_add_test(tests, a_short_reading_does_not_make_an_old_night_count);
    tcase_add_loop_test(tests, spo2_over_the_upper_target_on_oxygen_is_not_stable, 0, 2);
    tcase_add_test(tests, a_low_spot_check_is_not_stable);
    tcase_add_test(tests, a_patient_whose_rate_never_rises_is_caught_and_recovers);
}
