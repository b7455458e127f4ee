#include "patient/use_notices.h"

#include <math.h>

#include "base/civil.h"
#include "patient/notices.h"
#include "storage/findings.h"
#include "storage/notices.h"
#include "storage/prescription.h"
#include "uplink/message/news.h"

/* The days since any rebaseline. */
static size_t find_use_days(const struct transaction *work, const struct timeline *history,
                            struct use_day days[USE_HISTORY_DAYS])
{
    int32_t rebaselined_day = slot_at(work->settings->slots, work->record.baseline_from_s).day;
    size_t count = 0;
    for (size_t next = 0; next < history->slot_count;) {
        struct use_day day = use_next_day(history->slots, history->slot_count, &next);
        if (day.day > rebaselined_day)
            days[count++] = day;
    }
    return count;
}

/* Days before a prescription was raised are not low for falling short of the new one. */
static struct use_settings settings_for(const struct transaction *work, int32_t today)
{
    const struct patient_settings *settings = work->settings;
    struct use_settings use = *settings->use;
    int64_t first_day_end_s = civil_local_time(today - use.notice_days + 2, 0) - 1;
    struct prescription_in_force then = store_prescription_in_force(
        work->store, first_day_end_s, settings->prescription, settings->use, settings->trend);
    use.prescribed_h = fmin(then.values.use_h, work->sender.prescribed_h);
    return use;
}

void use_notices_evaluate(struct transaction *work, int32_t today)
{
    CLEANUP(timeline_finish)
    struct timeline history = store_timeline(work->store, today - USE_HISTORY_DAYS + 1, today);
    struct use_day days[USE_HISTORY_DAYS];
    size_t count = find_use_days(work, &history, days);
    struct use_spell spell = history.use_spell;
    if (!spell.open)
        notices_close(work, NOTICE_USE, CLOSURE_RECORD_LOST);
    struct use_settings use = settings_for(work, today);
    struct use_verdict verdict =
        use_evaluate(&use, days, count, history.presence.break_limit_h, &spell);
    if (verdict.event != EPISODE_NO_CHANGE || spell.is_stopped != history.use_spell.is_stopped)
        store_put_use_spell(work->store, &spell);
    if (verdict.event == EPISODE_NO_CHANGE)
        return;
    struct evidence evidence = {history.slots, history.slot_count, history.verdicts,
                                history.verdict_count, history.presence.power_is_shared};
    struct news news = news_of_use(&work->sender, &spell, &verdict, today, &evidence);
    notices_tell(work, &news);
}

void use_notices_close(struct transaction *work, enum closure closure)
{
    struct use_spell spell = store_use_spell(work->store);
    struct notice notice = store_notice(work->store, NOTICE_USE);
    if (!spell.open)
        return;
    spell.open = false;
    store_put_use_spell(work->store, &spell);
    if (notice.open) {
        struct news news = news_of_closed_use(&work->sender, &notice, &spell, closure);
        notices_tell(work, &news);
    }
}
