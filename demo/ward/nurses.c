/*
 * Simulated nurses for the ward's demo. They work on the alerts of the simulated patients as if
 * they had been there when each was raised, so they write to the database, with past times.
 *
 *   ward_nurses DATABASE
 */
#include <time.h>

#include "base/civil.h"
#include "base/random.h"
#include "ward/store/cases.h"
#include "ward/store/concerns.h"
#include "ward/store/pauses.h"
#include "ward/store/records.h"
#include "ward/store/tables.h"

enum {
    PAUSE_DAYS = 6
};

static const char NURSE[] = "nurse", COLLEAGUE[] = "colleague";

/* What is left out does not happen. A patient who is not listed has a case that nobody has taken.
 */
struct nursing {
    const char *patient;
    enum entry_type on_alert; /* what is done after each alert */
    int next_days;            /* until the follow-up or the review */
    const char *note;
    double spo2_percent;
    const char *outcome, *pause;
    bool has_mistake; /* an entry for another patient, which is struck out */
    bool is_handed_over;
};

static const struct nursing NURSING[] = {
    {"Birch", ENTRY_NO_ANSWER, .note = "Left a voicemail. Will try the carer."},
    {"Hazel", ENTRY_REACHED, .note = "The cannula rubs. Sending a softer one.", .has_mistake = true,
     .next_days = 3},
    {"Maple", ENTRY_REACHED, .note = "More breathless, with green sputum.", .spo2_percent = 89,
     .outcome = "rescue_medication", .next_days = 12},
    {"Rowan", ENTRY_REACHED, .note = "Drowsy since a new painkiller. Needs a visit today.",
     .spo2_percent = 91, .is_handed_over = true},
    {"Willow", ENTRY_TAKEN},
    {"Aspen", ENTRY_REACHED, .note = "No better on antibiotics.", .spo2_percent = 85,
     .outcome = "admitted", .pause = "hospital"},
    {"Spruce", ENTRY_REACHED, .note = "Uses the portable unit by day.", .outcome = "nothing_wrong"},
    {"Acacia", ENTRY_NOTE, .pause = "hospital"},
    {"Ash", ENTRY_NOTE, .pause = "holiday"},
    {"Beech", ENTRY_NOTE, .note = "Yearly review of the prescription.", .next_days = 20},
};

struct shift {
    struct store *db;
    const struct nursing *nursing;
    int64_t person;
    int64_t at_s, now_s; /* `at_s` is how far the nurse has got */
    struct random random;
};

static struct case_entry next_entry(struct shift *shift, enum entry_type type)
{
    shift->at_s += (int64_t)random_between(&shift->random, 5 * MINUTE_S, 50 * MINUTE_S);
    shift->at_s = shift->at_s < shift->now_s ? shift->at_s : shift->now_s;
    struct case_entry entry = case_entry_new(type, NURSE, shift->at_s);
    if (type <= ENTRY_NO_ANSWER) {
        entry.means = contact_means[0].key;
        entry.numbers[CONTACT_MINUTES] =
            type == ENTRY_REACHED ? (int)random_between(&shift->random, 6, 20) : 1;
    }
    return entry;
}

static void answer_alerts(struct shift *shift)
{
    SQL_ROWS(alerts, shift->db,
             "SELECT raised_s, serial FROM person_alerts WHERE person = ?1 ORDER BY +raised_s",
             WHOLE(shift->person));
    while (sql_next_row(&alerts)) {
        shift->at_s = sql_whole(&alerts);
        SQL_RUN(shift->db, "UPDATE case_alerts SET seen_s = ?2, seen_by = ?3 WHERE rowid = ?1",
                WHOLE(sql_whole(&alerts)), WHOLE(next_entry(shift, ENTRY_NOTE).time_s),
                TEXT(NURSE));
        struct case_entry entry = next_entry(shift, shift->nursing->on_alert);
        entry.note = shift->nursing->note;
        if (shift->nursing->spo2_percent > 0)
            entry.numbers[CONTACT_SPO2] = shift->nursing->spo2_percent;
        cases_record(shift->db, shift->person, &entry);
    }
    struct ward_record record;
    if (records_load(shift->db, shift->person, &record))
        concerns_acknowledge(shift->db, &record, NURSE, shift->at_s);
}

static void follow_through(struct shift *shift)
{
    const struct nursing *nursing = shift->nursing;
    int32_t today = civil_local_day(shift->now_s, NULL);
    if (nursing->has_mistake) {
        struct case_entry entry = next_entry(shift, ENTRY_REACHED);
        entry.outcome = case_outcomes[OUTCOME_ADVICE].key;
        cases_record(shift->db, shift->person, &entry);
        cases_strike(shift->db, SQL_NUMBER(shift->db, "SELECT max(serial) FROM case_entries"),
                     NURSE, "Meant for another patient.", shift->at_s);
    }
    if (nursing->is_handed_over) {
        struct case_entry entry = next_entry(shift, ENTRY_HANDED_OVER);
        entry.owner = COLLEAGUE;
        cases_record(shift->db, shift->person, &entry);
    }
    if (nursing->outcome || nursing->next_days) {
        struct case_entry entry = next_entry(shift, ENTRY_NOTE);
        entry.note = nursing->on_alert == ENTRY_NOTE ? nursing->note : NULL;
        entry.outcome = nursing->outcome;
        entry.next_s = nursing->next_days ? civil_local_time(today + nursing->next_days, 0) : 0;
        cases_record(shift->db, shift->person, &entry);
    }
    if (nursing->pause) {
        struct pause pause = {.first_day = today, .back_day = today + PAUSE_DAYS};
        text_copy(pause.reason, sizeof pause.reason, nursing->pause);
        pauses_set(shift->db, shift->person, &pause, shift->now_s);
    }
}

static bool work(const char *database, struct error *error)
{
    AUTO(store_close) struct store *db = tables_open(database, error);
    if (!db)
        return false;
    store_begin(db);
    /* Ofcom keeps these numbers for fiction. */
    SQL_RUN(db, "UPDATE people SET phone = format('01632 960%03d', id), admitted_s = unixepoch()");
    for (size_t i = 0; i < COUNT_OF(NURSING); i++) {
        struct shift shift = {db, &NURSING[i], .at_s = time(NULL), .now_s = time(NULL), {i}};
        shift.person =
            SQL_NUMBER(db, "SELECT id FROM people WHERE name = ?1", TEXT(NURSING[i].patient));
        if (shift.person) {
            answer_alerts(&shift);
            follow_through(&shift);
        }
    }
    return store_commit(db, error) == STORE_OK;
}

int main(int argc, char **argv)
{
    struct error error = {"usage: ward_nurses DATABASE"};
    if (argc == 2 && work(argv[1], &error))
        return 0;
    fprintf(stderr, "ward_nurses: %s\n", error.text);
    return EXIT_FAILURE;
}
