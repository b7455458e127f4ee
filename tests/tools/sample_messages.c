/*
 * sample_messages json|fhir|export [PATIENT_ID [LABEL]]
 * Prints every type of message, one to a line, for a made-up patient. The real rules decide the
 * alerts. "export" prints them all as one Bundle.
 */
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/random.h"
#include "base/text.h"
#include "trend/trend.h"
#include "uplink/command.h"
#include "uplink/fhir/bundle.h"
#include "uplink/message.h"
#include "uplink/message/flow.h"
#include "uplink/message/hours.h"
#include "uplink/message/news.h"
#include "uplink/message/oximeter.h"
#include "uplink/message/oximetry.h"
#include "uplink/message/pap.h"
#include "uplink/message/setup.h"
#include "uplink/payload.h"

enum {
    DAYS = 110
};

struct story {
    struct sender sender;
    json_t *messages;
    struct slot slots[DAYS * SLOT_KINDS];
    struct verdict verdicts[DAYS * SLOT_KINDS];
    struct use_day days[DAYS];
    struct trend trend;
    struct use_spell spell;
    struct notices notices;
};

static const char PROBLEM[] = "The pressure sensor does not answer.";
static const int64_t FAULT_S = 1774900800;

static void tell(struct story *story, json_t *message)
{
    json_array_append_new(story->messages, message);
}

static void tell_news(struct story *story, struct news given)
{
    CLEANUP(news_finish) struct news news = given;
    struct notice *notice = &story->notices.of[news.kind];
    *notice = notice_after(&story->sender, notice, &news);
    tell(story, message_notice(&story->sender, notice, &news));
}

static struct notice opened_by(const struct story *story, struct news given)
{
    CLEANUP(news_finish) struct news news = given;
    return notice_after(&story->sender, &(struct notice){0}, &news);
}

/* A rise that gets worse and passes, and later a step that stays. */
static double rate_on(int day)
{
    if (day >= 28 && day < 37)
        return 15 + 1.3 * (day - 27);
    return day >= 60 ? 21 : 15;
}

/* A fall that becomes low use and passes, and later a new habit. */
static double hours_on(int day)
{
    if (day >= 40 && day < 50)
        return day < 45 ? 14 : 6;
    return day >= 70 ? 14.5 : 21;
}

static struct slot measure(struct slot_id id, int day, struct random *random)
{
    struct slot_settings settings = slot_settings_defaults();
    struct slot slot = slot_empty(&settings, id);
    if (day == 24) /* a power cut */
        return slot;
    double length_s = (double)(slot.end_s - slot.start_s);
    slot.rate_bpm = rate_on(day) + 0.3 * random_noise(random);
    slot.phases = 20;
    slot.state_s[THERAPY_IN_USE] = length_s * hours_on(day) / 24;
    slot.state_s[THERAPY_OFF] = length_s - slot.state_s[THERAPY_IN_USE];
    slot.values[SIGNAL_HEART_RATE] = day == 0 ? 72 : NAN;
    slot.values[SIGNAL_FLOW] = 2;
    slot.values[SIGNAL_PURITY] = 93.2;
    slot.values[SIGNAL_LOWEST_PURITY] = 91.5;
    slot.values[SIGNAL_RUNNING_HOURS] = 8100 + 21 * day;
    slot.values[SIGNAL_ALARM_BITS] = 0;
    return slot;
}

static void end_slot(struct story *story, int at)
{
    const struct slot *slot = &story->slots[at];
    struct verdict *verdict = &story->verdicts[at];
    int day = at / SLOT_KINDS;
    *verdict = trend_evaluate(&story->trend, slot->id, slot->rate_bpm);
    story->sender.now_s = slot->end_s;

    struct evidence evidence = {story->slots, at + 1, story->verdicts, at + 1};
    if (verdict->event != EPISODE_NO_CHANGE)
        tell_news(story, news_of_episode(&story->sender, &story->trend.episodes[EPISODE_HIGH],
                                         verdict, &evidence));
    if (slot->id.kind == SLOT_NIGHT && (day == 0 || day == 23 || day == 24 || day == 34)) {
        struct timeline latest = {.slots = story->slots,
                                  .verdicts = story->verdicts,
                                  .slot_count = at + 1,
                                  .verdict_count = at + 1,
                                  .episode = story->trend.episodes[EPISODE_HIGH],
                                  .notices = story->notices};
        if (day == 24)
            latest.notices.of[FAULT_SENSOR_LOST] =
                opened_by(story, news_of_fault(FAULT_SENSOR_LOST, PROBLEM, FAULT_S));
        struct slot_settings slots = slot_settings_defaults();
        struct patient_status status = patient_status_of(
            &(struct status_input){&latest, &slots, story->trend.settings.limits, slot->end_s});
        struct slot_summary summary = {slot,
                                       verdict,
                                       &story->trend.episodes[EPISODE_HIGH],
                                       &latest.notices,
                                       slot->end_s + 9 * HOUR_S,
                                       &status};
        tell(story, message_slot_summary(&story->sender, &summary));
    }
    if (slot->id.kind != SLOT_EVENING)
        return;
    struct use_settings settings = use_settings_defaults();
    story->days[day] = use_day_of(slot->id.day, slot - SLOT_EVENING, SLOT_KINDS);
    struct use_verdict use = use_evaluate(&settings, story->days, day + 1, 24, &story->spell);
    if (use.event != EPISODE_NO_CHANGE)
        tell_news(story, news_of_use(&story->sender, &story->spell, &use, slot->id.day, &evidence));
}

/* A low rate from the first day, which falls further and then is inside the limits. */
static void tell_low_rate(struct story *story, struct slot_id id)
{
    static const double rates_bpm[] = {7, 7, 5, 5, 15, 15, 15, 15, 15, 7, 7, 15, 15};
    struct trend_settings settings = trend_settings_defaults();
    trend_init(&story->trend, &settings);
    for (size_t i = 0; i < COUNT_OF(rates_bpm); i++, id.day++) {
        struct verdict verdict = trend_evaluate(&story->trend, id, rates_bpm[i]);
        if (verdict.event != EPISODE_NO_CHANGE)
            tell_news(story, news_of_episode(&story->sender, &story->trend.episodes[EPISODE_LOW],
                                             &verdict, &(struct evidence){0}));
    }
}

static void tell_oxygen(struct story *story)
{
    struct trend_settings settings = trend_settings_defaults();
    trend_init(&story->trend, &settings);
    struct random random = {1};
    struct slot_id id = {civil_day((struct civil_date){2026, 3, 7}), SLOT_NIGHT};
    for (int at = 0; at < DAYS * SLOT_KINDS; at++, id = slot_next(id)) {
        story->slots[at] = measure(id, at / SLOT_KINDS, &random);
        end_slot(story, at);
    }
    struct episode episode = {.open = true, .opened = id, .since_day = id.day - 2, .level = 1};
    struct notice *notice = &story->notices.of[NOTICE_RAISED_RATE];
    *notice = opened_by(story, (struct news){NOTICE_RAISED_RATE, .sentence = {"A rise."},
                                             .since_day = episode.since_day});
    tell_news(story, news_of_closed_episode(notice, &episode, CLOSURE_REBASELINE));
    struct use_spell spell = {true, USE_LOW, id.day - 3, NAN, 1};
    notice = &story->notices.of[NOTICE_USE];
    *notice = opened_by(
        story, (struct news){NOTICE_USE, .sentence = {"Low use."}, .since_day = spell.since_day});
    tell_news(story, news_of_closed_use(&story->sender, notice, &spell, CLOSURE_NEW_PATIENT));
    tell_low_rate(story, slot_next(id));
}

static void tell_flow(struct story *story, enum notice_kind kind, double l_min)
{
    struct flow_finding finding = {
        kind, STAGE_OPENED, {2, 3, 3}, {.from_s = FAULT_S, .median = l_min}};
    tell_news(story, news_of_flow(&finding));
    tell_news(story,
              news_of_flow(&(struct flow_finding){kind, STAGE_RESOLVED, {2, 3, 3}, {.median = 2}}));
    finding.flow.from_s += HOUR_S;
    struct notice *notice = &story->notices.of[kind];
    *notice = opened_by(story, news_of_flow(&finding));
    tell_news(story, news_of_closure(notice, CLOSURE_REBASELINE, "The notice of the oxygen flow",
                                     "that it is as prescribed"));
}

static void tell_oximetry_limit(struct story *story, enum oximetry_limit limit)
{
    static const double values[OXIMETRY_LIMITS][2] = {{88, 86}, {92, 94}, {120, 125}, {40, 38}};
    int64_t now_s = story->sender.now_s;
    struct oximetry_finding finding = {
        limit,
        values[limit][0],
        {SUSTAINED_BEYOND, values[limit][1], HOUR_S, now_s - HOUR_S, now_s},
        1};
    struct oximetry_spell spell = {story->slots[0].id};
    tell_news(story, news_of_oximetry_finding(&finding, STAGE_OPENED));
    finding.hours.median += 4 * (values[limit][1] - values[limit][0]);
    tell_news(story, news_of_oximetry_finding(&finding, STAGE_ESCALATED));
    tell_news(story, news_of_oximetry_ending(limit, &spell, OUTCOME_RECOVERED));

    story->sender.now_s += HOUR_S;
    story->notices.of[oximetry_limit_types[limit].notice] =
        opened_by(story, news_of_oximetry_finding(&finding, STAGE_OPENED));
    tell_news(story, news_of_oximetry_ending(limit, &spell, OUTCOME_UNMEASURED));
}

static void tell_unclear_and_fast(struct story *story)
{
    struct latest_use use = {8 * HOUR_S, HOUR_S / 2.0, .from_s = FAULT_S};
    struct verdict verdict = {.baseline_bpm = 26.4};
    tell_news(story, news_of_unclear(&use));
    tell_news(story, news_of_clear_again());
    tell_news(story, news_of_fast_usual(STAGE_OPENED, &verdict));
    tell_news(story, news_of_fast_usual(STAGE_CLOSED, &verdict));

    story->sender.now_s += HOUR_S;
    struct notice *notices = story->notices.of;
    notices[NOTICE_UNCLEAR] = opened_by(story, news_of_unclear(&use));
    tell_news(story, news_of_closure(&notices[NOTICE_UNCLEAR], CLOSURE_NEW_PATIENT,
                                     "The alert on unclear breathing", "that it has passed"));
    notices[NOTICE_FAST_USUAL] = opened_by(story, news_of_fast_usual(STAGE_OPENED, &verdict));
    verdict.baseline_bpm = 22;
    tell_news(story, news_of_fast_usual(STAGE_RESOLVED, &verdict));
}

static void tell_oximeter(struct story *story)
{
    static const char cause[] = "Its battery was last seen flat.";
    tell_news(story, news_of_unworn_oximeter(story->sender.now_s - 3 * DAY_S, cause));
    tell_news(story, news_of_worn_oximeter());
    story->sender.now_s += MINUTE_S;
    tell_news(story, news_of_unworn_oximeter(story->sender.now_s - 3 * DAY_S, cause));
    tell_news(story, news_of_abandoned_oximeter("it has been unpaired"));
}

static void tell_the_rest(struct story *story)
{
    const struct sender *sender = &story->sender;
    story->sender.now_s = FAULT_S + MINUTE_S;
    tell_news(story, news_of_fault(FAULT_SENSOR_LOST, PROBLEM, FAULT_S));
    story->sender.now_s += 11 * HOUR_S;
    tell_news(story, news_of_cleared_fault(FAULT_SENSOR_LOST, PROBLEM));
    struct presence presence = {.running_s = FAULT_S + 3 * HOUR_S,
                                .machine = MACHINE_IS_RUNNING,
                                .run.start_s = FAULT_S + 9 * HOUR_S,
                                .notice_since_s = FAULT_S,
                                .usual_break_h = 1.5};
    tell_news(story, news_of_no_breathing(&presence));
    tell_news(story, news_of_breathing_again(&presence));
    presence.notice_since_s += HOUR_S;
    struct notice *notice = &story->notices.of[NOTICE_NO_BREATHING];
    *notice = opened_by(story, news_of_no_breathing(&presence));
    tell_news(story, news_of_closed_no_breathing(notice, &presence));
    tell_flow(story, NOTICE_FLOW_HIGH, 5);
    tell_flow(story, NOTICE_FLOW_LOW, 1);
    tell_unclear_and_fast(story);
    tell(story, message_test(sender, "1"));
    struct remote_command command = {"c-81f3", COMMAND_ACKNOWLEDGE};
    tell(story, message_command_result(sender, &command, COMMAND_APPLIED));
    command = (struct remote_command){"c-5be0", COMMAND_UNKNOWN};
    tell(story, message_command_result(sender, &command, REFUSED_UNKNOWN_TYPE));
    tell(story, message_poll(sender, "1"));
    tell(story,
         message_action(sender,
                        &(struct action){sender->now_s, ACTION_ACK, "Zo\u00eb", "<b>Seen</b>"}, 1));
    tell(story, message_action(sender, &(struct action){sender->now_s, ACTION_REBASELINE}, 2));
    tell(story, message_action(sender, &(struct action){sender->now_s, ACTION_PRESCRIPTION}, 4));
    tell(story, message_action(sender, &(struct action){sender->now_s, ACTION_HANDOVER}, 5));
    tell(story, message_limits(sender, &(struct action){sender->now_s, ACTION_LIMITS},
                               (struct rate_limits){6, 34}, 3));
    struct undated_stretch stretch = {24.3, 16.1, 7 * HOUR_S, NAN, (double)sender->now_s};
    tell(story, message_undated_rates(sender, &stretch, 1));
    tell_news(story, news_of_undated_rate(sender, &stretch, NAN));

    struct setup_record setup = setup_record_blank();
    setup.passed = true;
    tell(story, message_setup_record(sender, &setup, 1));

    double start_s = 1774864800;
    struct pap_report pap = {
        start_s, start_s + DAY_S, 6.5 * HOUR_S, 9, 4, 14.2, 0.46, 0.41, 9.5, 14.6,
        0.62,    0.0134,          300};
    json_t *night = message_pap_report(sender, &pap, PAP_SPAN_NIGHT);
    struct adherence adherence = adherence_of_reports(&pap, 1, 0, adherence_night_of(&pap));
    message_add_adherence(night, &adherence);
    tell(story, night);
    pap =
        (struct pap_report){start_s, start_s + 1200, 0, 0, 0, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0};
    tell(story, message_pap_report(sender, &pap, PAP_SPAN_INTERVAL));

    struct shutter_test tests[] = {
        {1774000000, 1, 0, 230, NAN, 240, NAN, 0.0011, NAN, NAN, NAN, 900},
        {1774900000, 5, 1, 262, 14, 305, 21, 0.00098, 0.00006, 190, 115, 915},
    };
    tell(story, message_shutter_test(sender, &tests[0], NULL, 0));
    tell(story, message_shutter_test(sender, &tests[1], tests, 1));
}

static void print_export(const json_t *messages)
{
    struct fhir_bundle *bundle = fhir_bundle_new();
    for (size_t i = 0; i < json_array_size(messages); i++) {
        CLEANUP(fhir_entries_finish)
        struct fhir_entries entries = fhir_entries_of(json_array_get(messages, i));
        fhir_bundle_fill(bundle, &entries, 0, SIZE_MAX);
    }
    json_auto_t *resource = fhir_bundle_finish(bundle);
    json_dumpf(resource, stdout, JSON_COMPACT | JSON_DIGITS);
}

int main(int argc, char **argv)
{
    struct identity_settings identity = {"gw-0412", "https://example.org/patients", "P-1001", ""};
    struct error error;
    if (argc < 2 || !civil_use_zone("Europe/Madrid", &error))
        return EXIT_FAILURE;
    if (argc > 2)
        text_copy(identity.patient_id, sizeof identity.patient_id, argv[2]);
    if (argc > 3)
        text_copy(identity.patient_label, sizeof identity.patient_label, argv[3]);

    json_auto_t *messages = json_array();
    struct story story = {.sender = {&identity, "epoch", 0, 15}, .messages = messages};
    tell_oxygen(&story);
    tell_the_rest(&story);
    tell_oximeter(&story);
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++)
        tell_oximetry_limit(&story, limit);
    for (size_t i = 0; i < json_array_size(messages); i++)
        if (strcmp(json_get_text(json_array_get(messages, i), "type"), "use_notice.opened") == 0)
            message_attach_report(json_array_get(messages, i), "<!doctype html><p>Report \u2713");

    if (strcmp(argv[1], "export") == 0) {
        print_export(messages);
        return EXIT_SUCCESS;
    }
    struct receiver_settings receiver = {
        .format = text_choice(argv[1], receiver_format_names),
        .topics = {true, true, true},
        .attach_report = true,
        .bundle_size = MAX_BUNDLE_ENTRIES,
    };
    for (size_t i = 0; i < json_array_size(messages); i++) {
        CLEANUP(payload_finish)
        struct payload payload = payload_make(json_array_get(messages, i), &receiver, 0);
        puts(payload.body);
    }
    return EXIT_SUCCESS;
}
