/* A replaced or restored gateway that is given the patient's past, as a receiver would give it. */
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "patient/actions.h"
#include "patient/commands.h"
#include "patient/notices.h"
#include "storage/findings.h"
#include "storage/open.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "uplink/command.h"

/* It is switched on so many days after the others. Few phases make it quick. */
static struct patient_rig *gateway_from(int day)
{
    struct patient_rig *rig = patient_rig_new("phases: {interval_s: 5400}\n");
    rig->config.receivers[0].accept_commands = true;
    rig->phase_s = 30 * MINUTE_S;
    rig->patient.now.steady_s += (double)day * DAY_S;
    recorder_tick(&rig->recorder, SLOT_GRACE_S);
    return rig;
}

static void end_slot(struct patient_rig *rig)
{
    recorder_tick(&rig->recorder, -1);
}

static void live_days(struct patient_rig *rig, int days, double rate_bpm)
{
    patient_rig_breathe(rig, days, rate_bpm);
    end_slot(rig);
}

static json_t *past_of(struct patient_rig *rig, const char *record)
{
    CLEANUP(timeline_finish) struct timeline days = store_timeline(rig->patient.store, 0, 30000);
    CLEANUP(handover_finish)
    struct handover handover = {.baseline_from_s = rig->patient.record.baseline_from_s,
                                .usual_break_h = rig->patient.presence.usual_break_h,
                                .is_acknowledged = rig->patient.record.acknowledged_s,
                                .slots = memory_new(days.slot_count + 1, sizeof *handover.slots),
                                .slot_count = days.slot_count};
    text_copy(handover.record, sizeof handover.record, record);
    handover.alerts[EPISODE_HIGH] = days.notices.of[NOTICE_RAISED_RATE];
    handover.alerts[EPISODE_LOW] = days.notices.of[NOTICE_LOW_RATE];
    for (size_t i = 0; i < days.slot_count; i++)
        handover.slots[i] = (struct given_slot){days.slots[i], days.verdicts[i].in_episode};
    return handover_to_json(&handover, COMMANDS_MAX_BYTES);
}

static size_t count_of(struct patient_rig *rig, const char *type)
{
    json_auto_t *messages = patient_rig_messages(rig, type);
    return json_array_size(messages);
}

/* It takes `past`. True if the command was applied. */
static bool give(struct patient_rig *rig, json_t *past)
{
    char id[16];
    snprintf(id, sizeof id, "c%zu", count_of(rig, "command."));
    size_t applied = count_of(rig, "command.applied");
    json_auto_t *poll = commands_poll(&rig->patient, id);
    json_auto_t *answer =
        json_pack("{s[{ss ss ss so}]}", "commands", "id", id, "type", "hand_over", "monitoring_id",
                  json_get_text(json_object_get(poll, "patient"), "monitoring_id"), "past", past);
    AUTO(free) char *text = json_dumps(answer, JSON_COMPACT | JSON_DIGITS);
    struct error error = {""};
    ck_assert_msg(commands_take(&rig->patient, "default", text, strlen(text), &error), "%s",
                  error.text);
    return count_of(rig, "command.applied") > applied;
}

static struct slot slot_of(struct patient_rig *rig, int day, enum slot_kind kind)
{
    int32_t date = civil_day((struct civil_date){2026, 1, 1}) + day;
    size_t count;
    AUTO(free) struct slot *slots = store_slots(rig->patient.store, date, date, &count);
    ck_assert_uint_eq(count, SLOT_KINDS);
    return slots[kind];
}

static const struct notice *alert_of(const struct patient_rig *rig)
{
    return &rig->patient.notices.of[NOTICE_RAISED_RATE];
}

/* Twelve usual days, a rise over four, and a recovery, with this seed's own variation. */
static double rate_in(int slot, struct random *random)
{
    static const double rises[] = {1.08, 1.2, 1.35, 1.6, 1.5, 1.1};
    size_t ill_day = (size_t)(slot / SLOT_KINDS - 12);
    double rise = ill_day < COUNT_OF(rises) ? rises[ill_day] : 1;
    return round(160 * rise * (1 + 0.04 * random_normal(random))) / 10;
}

START_TEST(a_swap_on_any_day_changes_no_alert)
{
    const int swap_day = 10 + 2 * _i;
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(swap_day);
    struct random random = {(uint64_t)_i};
    int highest_level = 0;
    for (int slot = 0; slot < 22 * SLOT_KINDS; slot++) {
        if (slot == swap_day * SLOT_KINDS) {
            ck_assert(give(new, past_of(old, "7")));
            ck_assert_uint_eq(count_of(new, "breathing_alert"), 0);
            ck_assert_str_eq(alert_of(new)->id, alert_of(old)->id);
        }
        double rate_bpm = rate_in(slot, &random);
        patient_rig_live(old, 8, THERAPY_IN_USE, rate_bpm);
        end_slot(old);
        if (slot < swap_day * SLOT_KINDS)
            continue;
        patient_rig_live(new, 8, THERAPY_IN_USE, rate_bpm);
        end_slot(new);
        ck_assert_int_eq(alert_of(new)->level, alert_of(old)->level);
        ck_assert_int_eq(alert_of(new)->told_s, alert_of(old)->told_s);
        highest_level = (int)fmax(highest_level, alert_of(new)->level);
    }
    ck_assert_int_gt(highest_level, 1);
    ck_assert_uint_eq(count_of(new, "breathing_alert.resolved"), 1);
}
END_TEST

START_TEST(a_past_that_comes_late_alerts_at_once_and_replaces_nothing_measured)
{
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_days(old, 14, 16);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(12);
    live_days(new, 2, 22);
    ck_assert(!alert_of(new)->open);
    ck_assert(give(new, past_of(old, "7")));
    ck_assert_uint_eq(count_of(new, "breathing_alert."), 1);
    ck_assert(alert_of(new)->open && notices_light_lamp(&new->patient));
    ck_assert_double_eq(slot_of(new, 11, SLOT_DAY).rate_bpm, 16);
    ck_assert_double_eq(slot_of(new, 12, SLOT_DAY).rate_bpm, 22);
}
END_TEST

START_TEST(a_restored_gateway_fills_its_empty_slots_and_keeps_the_alert)
{
    AUTO(patient_rig_free) struct patient_rig *lost = gateway_from(0);
    AUTO(patient_rig_free) struct patient_rig *restored = gateway_from(0);
    live_days(lost, 12, 16);
    live_days(restored, 12, 16);
    recorder_add_readings(&lost->recorder, &(struct signal_reading){SIGNAL_PURITY, 93}, 1);
    live_days(lost, 3, 22);
    ck_assert(actions_acknowledge(&lost->patient, &(struct action){0}, &(struct error){""}));
    patient_rig_restart(restored, 3 * 24);
    end_slot(restored);
    ck_assert_double_nan(slot_of(restored, 12, SLOT_NIGHT).rate_bpm);

    ck_assert(give(restored, past_of(lost, "7")));
    struct slot slot = slot_of(restored, 12, SLOT_NIGHT);
    ck_assert(slot.rate_bpm == 22 && slot.values[SIGNAL_PURITY] == 93);
    ck_assert_double_eq(slot.state_s[THERAPY_IN_USE], 8 * HOUR_S);
    ck_assert_str_eq(alert_of(restored)->id, alert_of(lost)->id);
    ck_assert(alert_of(restored)->open && !notices_light_lamp(&restored->patient));
    live_days(restored, 1, 22);
    ck_assert_uint_eq(count_of(restored, "breathing_alert"), 0);
}
END_TEST

START_TEST(an_alert_in_a_backup_ends_only_if_the_patient_has_recovered_since)
{
    const bool has_recovered = _i;
    AUTO(patient_rig_free) struct patient_rig *lost = gateway_from(0);
    AUTO(patient_rig_free) struct patient_rig *restored = gateway_from(0);
    for (struct patient_rig **rig = (struct patient_rig *[]){lost, restored, NULL}; *rig; rig++) {
        live_days(*rig, 10, 16);
        live_days(*rig, 2, 22);
    }
    live_days(lost, 4, has_recovered ? 16 : 22);
    patient_rig_restart(restored, 4 * 24);
    end_slot(restored);
    json_t *past = past_of(lost, "7");
    json_object_del(past, "alerts");
    ck_assert(alert_of(restored)->open && give(restored, past));
    ck_assert(alert_of(restored)->open != has_recovered);
    live_days(restored, 1, has_recovered ? 16 : 22);
    ck_assert(alert_of(restored)->open != has_recovered);
    ck_assert_uint_eq(count_of(restored, "breathing_alert.resolved"), has_recovered);
}
END_TEST

/* One slot. The oximeter is worn for six hours of it, unless the SpO2 is NAN. */
static void live_slot(struct patient_rig *rig, double rate_bpm, double spo2_percent)
{
    enum therapy_state state = isnan(rate_bpm) ? THERAPY_OFF : THERAPY_IN_USE;
    double span_s = rig->phase_s;
    for (int phase = 0; phase < 16; phase++) {
        struct observation worn = {
            OBSERVED_OXIMETRY, rig->patient.now.steady_s + span_s - 1,
            .oximetry = {span_s, span_s * spo2_percent, span_s, span_s * 70}};
        if (phase < 12 && !isnan(spo2_percent))
            recorder_add(&rig->recorder, &worn);
        patient_rig_live(rig, span_s / HOUR_S, state, rate_bpm);
    }
    end_slot(rig);
}

static const struct illness {
    double early_bpm, late_bpm; /* on the first three days of the low SpO2, and the last two */
    int days_before_past;
    bool uses_by_day;
} ILLNESSES[] = {
    {16, 16, 0, true}, {16, 16, 0, false},  {16, 16, 1, true},
    {21, 16, 0, true}, {NAN, NAN, 0, true},
};

static void live_with_oximeter(struct patient_rig *rig, const struct illness *illness, int days,
                               double rate_bpm, double spo2_percent)
{
    while (days-- > 0) {
        live_slot(rig, rate_bpm, spo2_percent);
        live_slot(rig, illness->uses_by_day ? rate_bpm : NAN, NAN);
        live_slot(rig, illness->uses_by_day ? rate_bpm : NAN, NAN);
    }
}

START_TEST(an_alert_on_spo2_and_rate_together_waits_for_spo2_after_a_swap)
{
    const struct illness *illness = &ILLNESSES[_i];
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_with_oximeter(old, illness, 16, 16, 94);
    live_with_oximeter(old, illness, 3, illness->early_bpm, 90);
    live_with_oximeter(old, illness, 2, illness->late_bpm, 90);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(21);
    live_with_oximeter(new, illness, illness->days_before_past, 16, NAN);
    ck_assert(give(new, past_of(old, "7")) && alert_of(new)->open);

    live_with_oximeter(new, illness, 4, 16, NAN); /* nobody has paired the oximeter yet */
    ck_assert_uint_eq(count_of(new, "breathing_alert"), 0);
    live_with_oximeter(new, illness, 5, 16, 94);
    ck_assert_uint_eq(count_of(new, "breathing_alert.resolved"), 1);
}
END_TEST

static void live_with_fast_hours(struct patient_rig *rig, int days)
{
    while (days-- > 0) {
        patient_rig_live(rig, 3, THERAPY_IN_USE, 16);
        patient_rig_live(rig, 2, THERAPY_IN_USE, 40);
        patient_rig_live(rig, 19, THERAPY_IN_USE, 16);
        end_slot(rig);
    }
}

START_TEST(an_alert_on_nightly_hours_goes_on_after_a_swap_or_a_restore)
{
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_days(old, 16, 16);
    live_with_fast_hours(old, 5);
    const bool is_restored = _i;
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(is_restored ? 0 : 21);
    if (is_restored) {
        live_days(new, 16, 16);
        live_with_fast_hours(new, 1);
        patient_rig_restart(new, 4 * 24);
        end_slot(new);
    }
    size_t told = count_of(new, "breathing_alert");
    ck_assert(give(new, past_of(old, "7")) && alert_of(new)->open);
    live_days(new, 1, 16); /* one calm night is no recovery */
    ck_assert_uint_eq(count_of(new, "breathing_alert"), told);
    live_days(new, 2, 16);
    ck_assert_uint_eq(count_of(new, "breathing_alert.resolved"), 1);
}
END_TEST

START_TEST(a_new_baseline_is_handed_over_too)
{
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_days(old, 10, 16);
    live_days(old, 3, 21);
    ck_assert(actions_rebaseline(&old->patient, &(struct action){0}, &(struct error){""}));
    live_days(old, 1, 21);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(14);
    ck_assert(give(new, past_of(old, "7")));
    live_days(new, 3, 21);
    ck_assert_uint_eq(count_of(new, "breathing_alert"), 0);
}
END_TEST

START_TEST(another_patients_past_is_taken_back)
{
    AUTO(patient_rig_free) struct patient_rig *wrong = gateway_from(0);
    live_days(wrong, 10, 22);
    live_days(wrong, 2, 29);
    AUTO(patient_rig_free) struct patient_rig *right = gateway_from(3);
    live_days(right, 9, 15);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(12);
    ck_assert(give(new, past_of(wrong, "7")) && alert_of(new)->open);
    patient_rig_live(new, 8, THERAPY_IN_USE, 15);
    end_slot(new);

    ck_assert(give(new, past_of(right, "8")) && !alert_of(new)->open);
    struct slot slot = slot_of(new, 1, SLOT_DAY);
    ck_assert(isnan(slot.rate_bpm) && !slot_is_observed(&slot));
    ck_assert_double_eq(slot_of(new, 11, SLOT_DAY).rate_bpm, 15);
    ck_assert_uint_eq(count_of(new, "breathing_alert.closed"), 1);
    live_days(new, 2, 22);
    ck_assert(alert_of(new)->open);
}
END_TEST

START_TEST(a_swap_delays_no_notice_of_a_break)
{
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_days(old, 16, 16);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(16);
    ck_assert(give(new, past_of(old, "7")));
    if (_i) /* it was another's, and the right patient has no habit yet */
        ck_assert(give(new, json_pack("{ss s[]}", "record", "8", "slots")));
    patient_rig_live(new, 2, THERAPY_IN_USE, 16);
    patient_rig_live(new, 4, THERAPY_IDLE, NAN);
    ck_assert_uint_eq(count_of(new, "no_breathing.opened"), !_i);
}
END_TEST

START_TEST(a_swap_makes_no_news_of_usual_days_away)
{
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(0);
    ck_assert(give(new, json_pack("{ss si s[]}", "record", "7", "usual_break_h", 48, "slots")));
    for (int week = 0; week < 3; week++) {
        patient_rig_live(new, 5 * 24, THERAPY_IN_USE, 16);
        patient_rig_live(new, 2 * 24, THERAPY_OFF, NAN);
    }
    ck_assert_uint_eq(count_of(new, "no_breathing.opened"), 0);
    live_days(new, 28, 16); /* by which it is a habit no longer */
    patient_rig_live(new, 4, THERAPY_OFF, NAN);
    ck_assert_uint_eq(count_of(new, "no_breathing.opened"), 1);
}
END_TEST

START_TEST(low_use_is_told_again_after_a_swap)
{
    struct patient_rig *rigs[] = {gateway_from(0), gateway_from(10)};
    for (int day = 0; day < 12; day++) {
        if (day == 10)
            ck_assert(give(rigs[1], past_of(rigs[0], "7")));
        patient_rig_live(rigs[day / 10], 6, THERAPY_IN_USE, 16);
        patient_rig_live(rigs[day / 10], 18, THERAPY_OFF, NAN);
        end_slot(rigs[day / 10]);
    }
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        ck_assert_uint_eq(count_of(rigs[i], "use_notice.opened"), 1);
        patient_rig_free(rigs[i]);
    }
}
END_TEST

START_TEST(a_flawed_past_is_refused_whole)
{
    static const char *const flaws[] = {
        "{\"rate_bpm\": -3}",           "{\"slot\": \"noon\"}",
        "{\"date\": \"2031-01-01\"}",   "{\"end\": \"2020-01-01T00:00:00+00:00\"}",
        "{\"state_h\": {\"off\": -1}}",
    };
    AUTO(patient_rig_free) struct patient_rig *old = gateway_from(0);
    live_days(old, 1, 16);
    AUTO(patient_rig_free) struct patient_rig *new = gateway_from(1);
    json_t *past = past_of(old, "7");
    json_object_update_new(json_array_get(json_object_get(past, "slots"), 2),
                           json_loads(flaws[_i], 0, NULL));
    ck_assert(!give(new, past));
    ck_assert(!store_has_measures(new->patient.store));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_swap_on_any_day_changes_no_alert, 0, 4);
    tcase_add_test(tests, a_past_that_comes_late_alerts_at_once_and_replaces_nothing_measured);
    tcase_add_test(tests, a_restored_gateway_fills_its_empty_slots_and_keeps_the_alert);
    tcase_add_loop_test(tests, an_alert_in_a_backup_ends_only_if_the_patient_has_recovered_since, 0,
                        2);
    tcase_add_loop_test(tests, an_alert_on_spo2_and_rate_together_waits_for_spo2_after_a_swap, 0,
                        COUNT_OF(ILLNESSES));
    tcase_add_loop_test(tests, an_alert_on_nightly_hours_goes_on_after_a_swap_or_a_restore, 0, 2);
    tcase_add_test(tests, a_new_baseline_is_handed_over_too);
    tcase_add_test(tests, another_patients_past_is_taken_back);
    tcase_add_loop_test(tests, a_swap_delays_no_notice_of_a_break, 0, 2);
    tcase_add_test(tests, a_swap_makes_no_news_of_usual_days_away);
    tcase_add_test(tests, low_use_is_told_again_after_a_swap);
    tcase_add_loop_test(tests, a_flawed_past_is_refused_whole, 0, 5);
}
