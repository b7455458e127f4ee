/* The test alert. It is as large as a breathing alert, so that a limit on size shows at once. */
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "uplink/message/evidence.h"

enum {
    SLOT_COUNT = MESSAGE_EVIDENCE_DAYS * SLOT_KINDS,
    REPORT_BYTES = 32 * 1024, /* a little more than the report of a month */
};

/* Long before any gateway, so that the evidence cannot be taken for the patient's. */
static const struct civil_date FIRST_DATE = {2000, 1, 1};
static const double MADE_UP_BPM = 12.3;

static struct slot made_up_slot(struct slot_id id)
{
    struct slot_settings settings = slot_settings_defaults();
    struct slot slot = slot_empty(&settings, id);
    slot.rate_bpm = MADE_UP_BPM;
    slot.phases = 20;
    slot.state_s[THERAPY_IN_USE] = (double)(slot.end_s - slot.start_s);
    return slot;
}

static struct verdict made_up_verdict(struct slot_id id)
{
    struct verdict verdict = verdict_unjudged(id, MADE_UP_BPM);
    verdict.baseline_bpm = MADE_UP_BPM;
    verdict.threshold_bpm = MADE_UP_BPM + 2;
    verdict.spread_bpm = verdict.c = verdict.c_threshold = verdict.pooled_c = 0.123;
    verdict.pooled_rise_percent = 0;
    verdict.limits = trend_settings_defaults().limits;
    return verdict;
}

static json_t *made_up_data(const struct sender *sender)
{
    struct slot slots[SLOT_COUNT];
    struct verdict verdicts[SLOT_COUNT];
    struct slot_id id = {civil_day(FIRST_DATE), SLOT_NIGHT};
    for (size_t i = 0; i < SLOT_COUNT; i++, id = slot_next(id)) {
        slots[i] = made_up_slot(id);
        verdicts[i] = made_up_verdict(id);
    }
    const struct verdict *last = &verdicts[SLOT_COUNT - 1];
    struct episode episode = {.opened = last->id, .since_day = last->id.day, .level = 1};
    struct evidence evidence = {slots, SLOT_COUNT, verdicts, SLOT_COUNT};
    struct uuid episode_id =
        uuid_named("%s/episode/%lld", sender->id_seed, (long long)slot_number(last->id));
    return json_pack("{so sn so so}", "episode", evidence_episode_json(&episode, episode_id.text),
                     "outcome", "verdict", evidence_verdict_json(last), "evidence",
                     evidence_json(sender, &evidence, last->id));
}

static void attach_made_up_report(json_t *message)
{
    static const char START[] = "<!doctype html><title>Test</title><p>This page is a test. It is "
                                "padded with spaces to the size of a report.</p>";
    AUTO(free) char *html = memory_new(REPORT_BYTES + 1, 1);
    memset(html, ' ', REPORT_BYTES);
    memcpy(html, START, sizeof START - 1);
    message_attach_report(message, html);
}

json_t *message_test(const struct sender *sender, const char *key)
{
    struct heading heading = {
        .type = "test_alert",
        .topic = TOPIC_TECHNICAL,
        .id = uuid_named("%s/test/%s", sender->id_seed, key),
    };
    SAY(&heading,
        "This is a test of the gateway's connection, and says nothing about the patient.");
    struct sender made_up = *sender; /* a technician's receiver gets this too */
    made_up.prescribed_h = NAN;
    json_t *message = envelope_wrap(sender, &heading, made_up_data(&made_up));
    attach_made_up_report(message);
    return message;
}
