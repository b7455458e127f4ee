#include "patient/fast_usual.h"

#include <math.h>

#include "patient/notices.h"
#include "storage/notices.h"
#include "storage/verdicts.h"
#include "trend/limits.h"
#include "uplink/message/hours.h"

/* So that a baseline that hovers there is told once. */
static const double MARGIN_BPM = 1;

static struct rate_limits own_limits(const struct transaction *work)
{
    return store_limits(work->store, (struct rate_limits){NAN, NAN});
}

bool fast_usual_is_accepted(const struct transaction *work)
{
    struct rate_limits own = own_limits(work);
    return limits_accept_fast_usual(own) && own.high_bpm != work->record.slow_under_high_bpm;
}

/* Of the last verdicts on the slots in use. */
struct fastest {
    struct verdict verdict; /* with the highest baseline; or an empty one */
    double rate_bpm;        /* the highest; or NAN */
};

static struct fastest fastest_of_late(const struct transaction *work)
{
    int32_t today = work->patient->open.slot.id.day;
    size_t count;
    AUTO(free)
    struct verdict *verdicts =
        store_verdicts(work->store, today - work->settings->trend->window_days, today, &count);
    struct fastest fastest = {verdict_unjudged((struct slot_id){0}, NAN), NAN};
    bool is_seen[SLOT_KINDS] = {false};
    while (count-- > 0) {
        const struct verdict *verdict = &verdicts[count];
        if (isnan(verdict->rate_bpm) || is_seen[verdict->id.kind])
            continue;
        is_seen[verdict->id.kind] = true;
        fastest.rate_bpm = fmax(fastest.rate_bpm, verdict->rate_bpm);
        if (verdict->baseline_source != BASELINE_BORROWED &&
            verdict->baseline_bpm > fmax(0, fastest.verdict.baseline_bpm))
            fastest.verdict = *verdict;
    }
    return fastest;
}

static bool is_slow(double rate_bpm)
{
    return rate_bpm < FAST_USUAL_BPM - MARGIN_BPM;
}

static void note_if_slow(struct transaction *work, const struct fastest *fastest)
{
    double high_bpm = own_limits(work).high_bpm;
    if (is_slow(fastest->verdict.baseline_bpm) && is_slow(fastest->rate_bpm))
        work->record.slow_under_high_bpm = high_bpm;
    else if (work->record.slow_under_high_bpm != high_bpm)
        work->record.slow_under_high_bpm = NAN;
}

void fast_usual_evaluate(struct transaction *work)
{
    struct fastest fastest = fastest_of_late(work);
    note_if_slow(work, &fastest);
    bool is_open = store_notice(work->store, NOTICE_FAST_USUAL).open;
    bool is_accepted = fast_usual_is_accepted(work);
    enum notice_stage stage;
    if (!is_open && !is_accepted && limits_is_fast_usual(fastest.verdict.baseline_bpm))
        stage = STAGE_OPENED;
    else if (is_open && is_accepted)
        stage = STAGE_CLOSED;
    else if (is_open && is_slow(fastest.verdict.baseline_bpm))
        stage = STAGE_RESOLVED;
    else
        return;
    struct news news = news_of_fast_usual(stage, &fastest.verdict);
    notices_tell(work, &news);
}
