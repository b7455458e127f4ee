#include "ward/store/past.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "trend/words.h"
#include "uplink/command.h"
#include "uplink/message/news.h"
#include "ward/store/in_force.h"
#include "ward/store/readings.h"

enum {
    /* Of an answer, this leaves room for other commands. What does not fit follows an hour later.
     */
    SLOTS_MAX_BYTES = COMMANDS_MAX_BYTES * 3 / 4
};

/* Simulated data never go to a real patient's gateway, nor the other way. */
static bool has_mixed_sources(struct store *db, int64_t person, int64_t first_slot)
{
    return SQL_NUMBER(db,
                      "SELECT count(DISTINCT is_test_data) > 1 FROM stretches s WHERE person = ?1 "
                      "AND (id = (SELECT stretch FROM people WHERE id = ?1) OR EXISTS "
                      "(SELECT 1 FROM slots WHERE stretch = s.id AND number >= ?2))",
                      WHOLE(person), WHOLE(first_slot));
}

static bool is_lacking(char held, enum slot_knowledge known)
{
    return known != KNOWS_NOTHING && held != KNOWS_RATE &&
           (held == KNOWS_NOTHING || known == KNOWS_RATE);
}

/* Nearly every poll lacks nothing, and this finds that out without reading any signal. */
static bool lacks_a_slot(struct store *db, int64_t person, const struct holdings *holdings)
{
    return SQL_NUMBER(db,
                      "SELECT 1 FROM person_slots WHERE person = ?1 "
                      "AND number BETWEEN ?2 AND ?2 + length(?3) - 1 "
                      "AND CASE substr(?3, number - ?2 + 1, 1) WHEN 'r' THEN false "
                      "WHEN 'h' THEN rate_bpm NOT NULL ELSE rate_bpm NOT NULL "
                      "OR off_h > 0 OR idle_h > 0 OR in_use_h > 0 OR unusable_h > 0 END",
                      WHOLE(person), WHOLE(holdings->first_slot), TEXT(holdings->slots));
}

/* Newest first, since those matter most if not all fit. */
static void add_slots(struct handover *handover, struct store *db, int64_t person,
                      const struct holdings *holdings)
{
    int64_t count = (int64_t)strlen(holdings->slots);
    CLEANUP(timeline_finish)
    struct timeline days = readings_timeline(db, person, slot_numbered(holdings->first_slot).day,
                                             slot_numbered(holdings->first_slot + count).day);
    handover->slots = memory_new(days.slot_count + 1, sizeof *handover->slots);
    for (size_t i = days.slot_count; i-- > 0;) {
        struct given_slot given = {days.slots[i], days.verdicts[i].in_episode};
        int64_t place = slot_number(given.slot.id) - holdings->first_slot;
        if (place >= 0 && place < count && handover_can_give(&given.slot) &&
            is_lacking(holdings->slots[place], slot_knowledge_of(&given.slot)))
            handover->slots[handover->slot_count++] = given;
    }
}

/*
 * Three are left out. One that began after its gateway was detached may be someone else's. One that
 * another person has too, and that no gateway of this one opened, came by a wrong attachment. One
 * that had ended since it was last told is open only because the gateway's backup had it.
 */
static void add_alert(struct handover *handover, struct store *db, int64_t person,
                      enum episode_kind kind)
{
    struct notice *alert = &handover->alerts[kind];
    alert->kind = notice_of_episode(kind);
    SQL_ROWS(
        rows, db,
        "SELECT id, level, min(first_s, told_s), told_s, iif(sentence = '', title, sentence), "
        "seen_level >= level FROM open_concerns c WHERE person = ?1 AND kind = ?2 "
        "AND NOT EXISTS (SELECT 1 FROM stretches WHERE id = c.stretch AND ended_s <= c.first_s) "
        "AND (NOT EXISTS (SELECT 1 FROM concerns o JOIN stretches s ON s.id = o.stretch "
        "WHERE o.id = c.id AND s.person <> ?1) "
        "OR EXISTS (SELECT 1 FROM stretches s JOIN events ON stretch = s.id "
        "WHERE s.person = ?1 AND concern = c.id AND stage = 'opened')) "
        "AND NOT EXISTS (SELECT 1 FROM events WHERE stretch = c.stretch AND stage = 'ended' "
        "AND title = c.title AND time_s > c.told_s) "
        "ORDER BY is_vanished, told_s DESC LIMIT 1",
        WHOLE(person), TEXT(notice_types[alert->kind].key));
    alert->open = sql_next_row(&rows);
    if (!alert->open)
        return;
    SQL_COPY(&rows, alert->id);
    alert->level = (int)sql_whole(&rows);
    alert->since_day = civil_local_day(sql_whole(&rows), NULL);
    alert->told_s = sql_whole(&rows);
    SQL_COPY(&rows, alert->sentence);
    handover->is_acknowledged &= sql_whole(&rows) != 0;
}

static int64_t last_rebaseline_s(struct store *db, int64_t person, int64_t until_s)
{
    return SQL_NUMBER(db,
                      "SELECT max(time_s) FROM stretches s JOIN events ON stretch = s.id "
                      "WHERE person = ?1 AND type = 'action.rebaseline' "
                      "AND time_s <= min(?2, ifnull(ended_s, ?2))",
                      WHOLE(person), WHOLE(until_s));
}

/* Of the last other gateway that knew it and has measured one of the slots from `first_slot` on. */
static double earlier_usual_break_h(struct store *db, const struct ward_record *record,
                                    int64_t first_slot)
{
    SQL_ROWS(rows, db,
             "SELECT usual_break_h FROM stretches s JOIN latest ON stretch = id WHERE person = ?1 "
             "AND id <> ?2 AND usual_break_h NOT NULL AND EXISTS (SELECT 1 FROM person_slots "
             "WHERE stretch = s.id AND number >= ?3) ORDER BY ended_s DESC",
             WHOLE(record->number), WHOLE(record->stretch), WHOLE(first_slot));
    return sql_next_row(&rows) ? sql_real(&rows) : NAN;
}

void past_hand_over(struct store *db, const struct ward_record *record, const struct incoming *poll)
{
    struct holdings holdings;
    if (!in_force_can_set(db, record, PART_USE) ||
        !holdings_from_json(&holdings, json_object_get(poll->data, "holds")))
        return;
    SQL_RUN(db, "UPDATE latest SET usual_break_h = ?2 WHERE stretch = ?1", WHOLE(record->stretch),
            REAL(holdings.usual_break_h));
    if (commands_must_wait(db, record->stretch, "hand_over", poll->arrived_s))
        return;
    CLEANUP(handover_finish) struct handover handover = {.is_acknowledged = true};
    WRITE(handover.record, "%lld.%lld", (long long)record->number,
          (long long)SQL_NUMBER(db, "SELECT partings FROM stretches WHERE id = ?1",
                                WHOLE(record->stretch)));
    /* What it holds may then be another person's, so it is given all. */
    bool is_needed = *holdings.record && strcmp(holdings.record, handover.record) != 0;
    if (is_needed)
        memset(holdings.slots, KNOWS_NOTHING, strlen(holdings.slots));
    bool is_mixed = has_mixed_sources(db, record->number, holdings.first_slot);
    if (is_mixed && !is_needed)
        return;
    if (!is_mixed && lacks_a_slot(db, record->number, &holdings))
        add_slots(&handover, db, record->number, &holdings);
    handover.baseline_from_s = last_rebaseline_s(db, record->number, poll->time_s);
    is_needed |= handover.slot_count > 0 || handover.baseline_from_s > holdings.baseline_from_s;
    handover.usual_break_h =
        is_mixed ? NAN : earlier_usual_break_h(db, record, holdings.first_slot);
    is_needed |= isnan(holdings.usual_break_h) && !isnan(handover.usual_break_h);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS && !is_mixed; kind++) {
        add_alert(&handover, db, record->number, kind);
        is_needed |= handover_adds_alert(&handover.alerts[kind], &holdings.alerts[kind]);
    }
    if (!is_needed)
        return;
    json_auto_t *fields = json_pack("{so}", "past", handover_to_json(&handover, SLOTS_MAX_BYTES));
    char sentence[160] = "";
    WRITE(sentence, "Gateway %s is given what it lacks, so that it judges by what is usual.",
          record->gateway);
    struct nurse_action action = {
        "hand_over", "", "", .is_for_gateway = true, .sentence = sentence, .fields = fields};
    commands_add(db, record, &action, poll->arrived_s);
}
