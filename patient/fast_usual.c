#include "patient/fast_usual.h"

#include <math.h>

#include "patient/notices.h"
#include "storage/notices.h"
#include "storage/verdicts.h"
#include "trend/limits.h"
#include "uplink/message/hours.h"

/* So that a baseline that hovers there is told once. */
static const double MARGIN_BPM = 1;

bool fast_usual_is_accepted(struct store *store)
{
    return limits_accept_fast_usual(store_limits(store, (struct rate_limits){NAN, NAN}));
}

/* Of the last verdicts on the slots in use, the one with the highest baseline; or an empty one. */
static struct verdict fastest_verdict(const struct transaction *work)
{
    int32_t today = work->patient->open.slot.id.day;
    size_t count;
    AUTO(free)
    struct verdict *verdicts =
        store_verdicts(work->store, today - work->settings->trend->window_days, today, &count);
    struct verdict fastest = verdict_unjudged((struct slot_id){0}, NAN);
    bool is_seen[SLOT_KINDS] = {false};
    while (count-- > 0) {
        const struct verdict *verdict = &verdicts[count];
        if (isnan(verdict->rate_bpm) || is_seen[verdict->id.kind])
            continue;
        is_seen[verdict->id.kind] = true;
        if (verdict->baseline_source != BASELINE_BORROWED &&
            verdict->baseline_bpm > fmax(0, fastest.baseline_bpm))
            fastest = *verdict;
    }
    return fastest;
}

void fast_usual_evaluate(struct transaction *work)
{
    bool is_open = store_notice(work->store, NOTICE_FAST_USUAL).open;
    bool is_accepted = fast_usual_is_accepted(work->store);
    struct verdict fastest = fastest_verdict(work);
    enum notice_stage stage;
    if (!is_open && !is_accepted && limits_is_fast_usual(fastest.baseline_bpm))
        stage = STAGE_OPENED;
    else if (is_open && is_accepted)
        stage = STAGE_CLOSED;
    else if (is_open && fastest.baseline_bpm < FAST_USUAL_BPM - MARGIN_BPM)
        stage = STAGE_RESOLVED;
    else
        return;
    struct news news = news_of_fast_usual(stage, &fastest);
    notices_tell(work, &news);
}
