#include "ward/store/pauses.h"

#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/token.h"

const char *const pause_reasons[] = {"hospital", "holiday", NULL};

/* By noon on the next day the first night at home has been summed up. */
static int64_t end_time_s(int32_t back_day)
{
    return civil_local_time(back_day + 1, DAY_S / 2);
}

const char *pause_title(const struct pause *pause)
{
    return strcmp(pause->reason, "hospital") == 0 ? "In hospital" : "On holiday";
}

void pauses_drop(struct store *db, int64_t person)
{
    SQL_RUN(db, "DELETE FROM pauses WHERE person = ?1 AND state <> 'ended'", WHOLE(person));
    SQL_RUN(db, "UPDATE list_rows SET holds_until_s = 0 WHERE person = ?1", WHOLE(person));
}

void pauses_set(struct store *db, int64_t person, const struct pause *pause, int64_t now_s)
{
    pauses_drop(db, person);
    SQL_RUN(db,
            "DELETE FROM pauses WHERE person = ?1 AND reason = ?2 AND first_day >= ?3 "
            "AND (back_day <= ?4 OR first_day = ?3)",
            WHOLE(person), TEXT(pause->reason), WHOLE(pause->first_day), WHOLE(pause->back_day));
    SQL_RUN(db, "INSERT INTO pauses VALUES (?1, ?2, ?3, ?4, ?5, ?6, iif(?5 > ?7, 'planned', 'on'))",
            WHOLE(person), TEXT(pause->reason), WHOLE(pause->first_day), WHOLE(pause->back_day),
            WHOLE(civil_local_time(pause->first_day, 0)), WHOLE(end_time_s(pause->back_day)),
            WHOLE(now_s));
    SQL_RUN(db,
            "UPDATE concerns SET seen_level = level WHERE kind = ?2 "
            "AND stretch IN (SELECT id FROM stretches WHERE person = ?1)",
            WHOLE(person), TEXT(PAUSE_NOT_BACK_KIND));
    pauses_advance(db, now_s);
}

void pauses_end(struct store *db, int64_t person, int64_t now_s)
{
    SQL_RUN(db,
            "UPDATE pauses SET state = 'ended', end_s = ?2, back_day = min(back_day, ?3) "
            "WHERE person = ?1 AND state = 'on'",
            WHOLE(person), WHOLE(now_s), WHOLE(civil_local_day(now_s, NULL)));
    pauses_drop(db, person);
}

/* Someone is back if a rate was measured in a slot that began on that day or later. */
static bool is_back(struct store *db, int64_t person, int32_t back_day)
{
    return SQL_NUMBER(db,
                      "SELECT 1 FROM person_slots WHERE person = ?1 AND start_s >= ?2 "
                      "AND rate_bpm NOT NULL",
                      WHOLE(person), WHOLE(civil_local_time(back_day, 0)));
}

static void check_is_back(struct store *db, int64_t person, int32_t back_day, int64_t now_s)
{
    if (is_back(db, person, back_day))
        return;
    char sentence[256];
    snprintf(sentence, sizeof sentence,
             "The patient was expected back on %s, and no breathing had been measured by noon on "
             "the next day. Find out where they are, and pause again if they are still away.",
             words_for_day(back_day).text);
    SQL_RUN(db,
            "INSERT INTO concerns (stretch, id, kind, title, list_group, sentence, remedy, told_s, "
            "first_s, last_s, ends_when_acknowledged) SELECT stretch, substr(?2, 1, 32), ?3, ?4, "
            "'overdue', ?5, '', ?6, ?6, ?6, true FROM people WHERE id = ?1 AND stretch NOT NULL",
            WHOLE(person), TEXT(token_random().text), TEXT(PAUSE_NOT_BACK_KIND),
            TEXT(PAUSE_NOT_BACK_TITLE), TEXT(sentence), WHOLE(now_s));
}

void pauses_advance(struct store *db, int64_t now_s)
{
    SQL_RUN(db,
            "UPDATE pauses SET state = 'on' "
            "WHERE state <> 'ended' AND state = 'planned' AND start_s <= ?1",
            WHOLE(now_s));
    SQL_ROWS(ended, db,
             "UPDATE pauses SET state = 'ended' WHERE state <> 'ended' AND end_s <= ?1 "
             "RETURNING person, back_day",
             WHOLE(now_s));
    while (sql_next_row(&ended)) {
        int64_t person = sql_whole(&ended);
        check_is_back(db, person, (int32_t)sql_whole(&ended), now_s);
    }
}

bool pauses_find_overrun(struct store *db, int64_t person, struct pause *pause)
{
    SQL_ROWS(rows, db,
             "SELECT reason, first_day, back_day, end_s FROM pauses WHERE person = ?1 "
             "AND state = 'ended' ORDER BY end_s DESC LIMIT 1",
             WHOLE(person));
    if (!sql_next_row(&rows))
        return false;
    struct pause last = {""};
    SQL_COPY(&rows, last.reason);
    last.first_day = (int32_t)sql_whole(&rows);
    last.back_day = (int32_t)sql_whole(&rows);
    if (sql_whole(&rows) != end_time_s(last.back_day) || is_back(db, person, last.back_day))
        return false;
    *pause = last;
    return true;
}

bool pauses_cover(struct store *db, int64_t person, int32_t day)
{
    return SQL_NUMBER(db,
                      "SELECT 1 FROM pauses WHERE ?2 BETWEEN first_day AND back_day "
                      "AND person IN (SELECT id FROM people WHERE id = ?1 OR joined_to = ?1)",
                      WHOLE(person), WHOLE(day));
}

int32_t pauses_home_from_hospital(struct store *db, int64_t person)
{
    struct pause overrun;
    if (pauses_find_overrun(db, person, &overrun))
        return 0;
    return (int32_t)SQL_NUMBER(
        db,
        "SELECT max(back_day) FROM pauses WHERE person = ?1 AND reason = 'hospital' "
        "AND state = 'ended' AND NOT EXISTS (SELECT 1 FROM commands WHERE person = ?1 "
        "AND type = 'rebaseline' AND time_s >= end_s AND state IN ('pending', 'applied'))",
        WHOLE(person));
}
