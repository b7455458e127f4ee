#include "patient/unclear.h"

#include "patient/notices.h"
#include "trend/hours.h"
#include "uplink/message/hours.h"

enum {
    JUDGED_S = 8 * HOUR_S, /* as long as a slot, and a whole day's use for some */
    /* Use from before a stay in hospital is not added to the first hours after it. */
    MAX_AGE_S = 3 * DAY_S,
};

/* Twice what a slot needs, so that a share that hovers there gives one alert. */
static const double CLEAR_SHARE = 2 * SLOT_MIN_RATED_SHARE;

static void write_opening(struct transaction *work, const void *use)
{
    struct news news = news_of_unclear(use);
    notices_tell(work, &news);
}

static void write_ending(struct transaction *work, const void *unused)
{
    (void)unused;
    struct news news = news_of_clear_again();
    notices_tell(work, &news);
}

void unclear_judge(struct patient *patient, int64_t now_s)
{
    if (!trace_is_current(&patient->rate_trace, now_s))
        return;
    struct latest_use use = hours_latest_use(&patient->rate_trace, JUDGED_S, now_s - MAX_AGE_S);
    bool is_open = patient->notices.of[NOTICE_UNCLEAR].open;
    if (!is_open && use.used_s >= JUDGED_S && use.rated_s < SLOT_MIN_RATED_SHARE * use.used_s)
        patient_write(patient, write_opening, &use);
    else if (is_open && use.rated_s >= CLEAR_SHARE * JUDGED_S)
        patient_write(patient, write_ending, NULL);
}
