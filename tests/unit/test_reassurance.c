/*
 * Random histories with gaps, through patient/. A reader that knows only the messages checks that
 * every reassuring word is earned, and that the numbers in each sentence agree with its words.
 */
#include <math.h>
#include <regex.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/random.h"
#include "patient/actions.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

enum {
    HISTORIES = 6,
    DAYS = 70,
};

static const double LOW_BPM = 8, HIGH_BPM = 30;
static const double ROUNDING_BPM = 0.15; /* of a rate, and of both ends of the range */

static bool chance(struct random *random, double share)
{
    return random_between(random, 0, 1) < share;
}

/* A spell of a few days, in which each slot has its own level and hours of use. */
struct spell {
    double level[SLOT_KINDS], hours[SLOT_KINDS];
    bool is_unclear, is_unplugged;
};

static struct spell draw_spell(struct random *random, const struct spell *usual)
{
    static const double levels[] = {0.3, 0.45, 0.7, 1.15, 1.3, 1.6, 2.2};
    struct spell spell = *usual;
    double level = levels[random_bits(random) % COUNT_OF(levels)];
    bool is_ill = chance(random, 0.4), in_all = chance(random, 0.5),
         has_moved = chance(random, 0.3);
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        if (is_ill && (in_all || chance(random, 0.5)))
            spell.level[kind] = level;
        if (has_moved)
            spell.hours[kind] = chance(random, 0.6) ? 0 : (double)(1 + random_bits(random) % 8);
    }
    spell.is_unclear = chance(random, 0.1);
    spell.is_unplugged = chance(random, 0.1);
    return spell;
}

static void live_a_day(struct patient_rig *rig, struct random *random, const struct spell *spell,
                       double usual_bpm)
{
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        double rate_bpm = usual_bpm * spell->level[kind] * (1 + 0.04 * random_noise(random));
        double hours = spell->hours[kind];
        patient_rig_live(rig, hours, THERAPY_IN_USE,
                         spell->is_unclear && chance(random, 0.5) ? NAN : rate_bpm);
        if (spell->is_unplugged || chance(random, 0.03))
            patient_rig_restart(rig, 8 - hours);
        else
            patient_rig_live(rig, 8 - hours, THERAPY_OFF, NAN);
    }
}

static void live_a_history(struct patient_rig *rig, struct random *random)
{
    double usual_bpm = random_between(random, 11, 27);
    struct spell usual = {{1, 1, 1}, {8, chance(random, 0.5) ? 5 : 0, 6}};
    struct spell spell = usual;
    for (int day = 0; day < DAYS; day++) {
        bool is_usual = spell.level[0] == 1 && spell.level[1] == 1 && spell.level[2] == 1;
        if (chance(random, is_usual ? 0.15 : 0.3))
            spell = chance(random, 0.4) ? usual : draw_spell(random, &usual);
        live_a_day(rig, random, &spell, usual_bpm);
        struct error error;
        if (chance(random, 0.005))
            ck_assert(actions_rebaseline(&rig->patient, &(struct action){.kind = ACTION_REBASELINE},
                                         &error));
        if (chance(random, 0.02))
            fault_report(&rig->patient, FAULT_LOW_PURITY, "78%%");
        else if (chance(random, 0.5))
            fault_clear(&rig->patient, FAULT_LOW_PURITY);
    }
}

/* What the messages so far have told. */
struct reader {
    const json_t *summaries[DAYS * SLOT_KINDS]; /* their data */
    int count;
    json_t *open; /* by id */
    int reassured, recovered, compared;
};

static const json_t *part(const json_t *data, const char *name)
{
    return json_object_get(data, name);
}

static void note_open(struct reader *reader, const json_t *message)
{
    static const char *const subjects[] = {"episode", "notice", "fault"};
    const char *stage = strchr(json_get_text(message, "type"), '.');
    for (size_t i = 0; stage && i < COUNT_OF(subjects); i++) {
        const char *id = json_get_text(part(part(message, "data"), subjects[i]), "id");
        if (*id && strstr(".opened .escalated .raised", stage))
            json_object_set(reader->open, id, json_true());
        else
            json_object_del(reader->open, id);
    }
}

static bool is_in_range(const json_t *verdict)
{
    double rate_bpm = json_get_number(verdict, "rate_bpm");
    double top_bpm = json_get_number(verdict, "threshold_bpm");
    double baseline_bpm = json_get_number(verdict, "baseline_bpm");
    double bottom_bpm = 2 * baseline_bpm - top_bpm;
    return baseline_bpm >= LOW_BPM && baseline_bpm <= HIGH_BPM && rate_bpm >= LOW_BPM &&
           rate_bpm <= HIGH_BPM && rate_bpm <= top_bpm && rate_bpm >= bottom_bpm - 2 * ROUNDING_BPM;
}

/* A rate in the last day, and the last use of each slot in three days inside range and limits. */
static bool rates_are_usual(const struct reader *reader, bool needs_every_rate)
{
    bool is_recent = false, is_seen[SLOT_KINDS] = {false};
    for (int age = 0; age < 3 * SLOT_KINDS && age < reader->count; age++) {
        const json_t *data = reader->summaries[reader->count - 1 - age];
        bool has_rate = !isnan(json_get_number(part(data, "verdict"), "rate_bpm"));
        double used_h = json_get_number(part(part(data, "use"), "state_h"), "in_use");
        if (is_seen[age % SLOT_KINDS] || !(has_rate || (needs_every_rate && used_h >= 2)))
            continue;
        if (!is_in_range(part(data, "verdict")))
            return false;
        is_seen[age % SLOT_KINDS] = true;
        is_recent |= age < SLOT_KINDS;
    }
    return is_recent;
}

static void check_words(struct reader *reader, const json_t *message, const char *text)
{
    const json_t *status = part(message, "status");
    if (strcasestr(text, "stable") || strstr(text, "within this patient's usual") ||
        strcmp(text, "good") == 0) {
        ck_assert_msg(rates_are_usual(reader, true) && json_object_size(reader->open) == 0 &&
                          strcmp(json_get_text(message, "timestamp"),
                                 json_get_text(status, "valid_until")) <= 0,
                      "%s: %s", json_get_text(message, "timestamp"), text);
        reader->reassured++;
    }
    if (strstr(text, "Back to usual") || strcasestr(text, "recovered")) {
        ck_assert_msg(rates_are_usual(reader, false), "%s: %s", json_get_text(message, "timestamp"),
                      text);
        reader->recovered++;
    }
}

static void check_numbers(struct reader *reader, const regex_t *comparison, const char *text)
{
    regmatch_t at[5];
    if (regexec(comparison, text, COUNT_OF(at), at, 0) != 0)
        return;
    double rate_bpm = strtod(text + at[1].rm_so, NULL);
    double percent = strtod(text + at[2].rm_so, NULL) * (text[at[3].rm_so] == 'b' ? -1 : 1);
    double baseline_bpm = strtod(text + at[4].rm_so, NULL);
    double error_bpm = fabs(baseline_bpm * (1 + percent / 100) - rate_bpm);
    ck_assert_msg(error_bpm <= 0.05 + 0.05 * rate_bpm / baseline_bpm + 0.0051 * baseline_bpm, "%s",
                  text);
    reader->compared++;
}

/* The rate that a status quotes must be on the side that its code names. */
static void check_code(const json_t *status)
{
    const char *code = json_get_text(status, "code"), *text = json_get_text(status, "sentence");
    bool is_up = strstr(text, "% above") || strstr(text, "the high limit");
    bool is_down = strstr(text, "% below") || strstr(text, "the low limit");
    if (strcmp(code, "rate_raised") == 0 || strcmp(code, "rate_high") == 0)
        ck_assert_msg(is_up, "%s: %s", code, text);
    if (strcmp(code, "rate_low") == 0 || strcmp(code, "rate_below_usual") == 0)
        ck_assert_msg(is_down, "%s: %s", code, text);
}

static bool is_summary(const json_t *message)
{
    return strcmp(json_get_text(message, "type"), "slot_summary") == 0;
}

static void read_messages(struct reader *reader, const json_t *messages)
{
    regex_t comparison;
    ck_assert(!regcomp(&comparison, "([0-9.]+)/min, ([0-9]+)% (above|below) [a-z' ]+ ([0-9.]+)/min",
                       REG_EXTENDED));
    size_t next_summary = 0;
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        const json_t *status = part(message, "status");
        /* What a slot caused has evidence but no hours, and comes just before its summary. */
        const json_t *data = part(message, "data");
        if (i >= next_summary && (is_summary(message) || (json_is_object(part(data, "evidence")) &&
                                                          !part(data, "hours")))) {
            next_summary = i;
            while (!is_summary(json_array_get(messages, next_summary)))
                next_summary++;
            reader->summaries[reader->count++] =
                part(json_array_get(messages, next_summary++), "data");
            /* Its alerts are stored together, so each one's status tells of them all. */
            for (size_t ahead = i; ahead < next_summary; ahead++)
                if (part(part(json_array_get(messages, ahead), "data"), "episode"))
                    note_open(reader, json_array_get(messages, ahead));
        }
        note_open(reader, message);
        const char *texts[] = {json_get_text(message, "sentence"),
                               json_get_text(status, "headline"), json_get_text(status, "sentence"),
                               json_get_text(status, "tone")};
        for (size_t t = 0; t < COUNT_OF(texts); t++) {
            check_words(reader, message, texts[t]);
            check_numbers(reader, &comparison, texts[t]);
        }
        check_code(status);
    }
    regfree(&comparison);
}

START_TEST(reassurance_is_earned_and_numbers_agree_with_words)
{
    struct reader reader = {0};
    for (uint64_t seed = 1; seed <= HISTORIES; seed++) {
        AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("slots: {min_phases: 1}");
        rig->phase_s = HOUR_S;
        live_a_history(rig, &(struct random){seed});
        json_auto_t *messages = patient_rig_messages(rig, "");
        json_auto_t *open = json_object();
        reader.open = open;
        reader.count = 0;
        read_messages(&reader, messages);
    }
    ck_assert_int_gt(reader.reassured, 100 * HISTORIES);
    ck_assert_int_gt(reader.recovered, 0);
    ck_assert_int_gt(reader.compared, 20 * HISTORIES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reassurance_is_earned_and_numbers_agree_with_words);
}
