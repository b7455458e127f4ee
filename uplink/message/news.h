/* The news of those kinds of notice that have fields of their own. Release it with news_finish().
 */
#pragma once

#include "uplink/message/notice.h"

/* For a verdict that has an event. `episode` is as that verdict left it. */
MUST_CHECK struct news news_of_episode(const struct sender *sender, const struct episode *episode,
                                       const struct verdict *verdict,
                                       const struct evidence *evidence);
/* The same for a finding from outside the slot rules, which `sentence` tells of. */
MUST_CHECK struct news news_of_raised_episode(const struct sender *sender,
                                              const struct episode *episode,
                                              const struct verdict *verdict,
                                              const struct evidence *evidence,
                                              const char *sentence);
MUST_CHECK struct news news_of_closed_episode(const struct notice *notice,
                                              const struct episode *episode, enum closure closure);

/* For a use verdict that has an event. `spell` is as the verdict on `day` left it. */
MUST_CHECK struct news news_of_use(const struct sender *sender, const struct use_spell *spell,
                                   const struct use_verdict *verdict, int32_t day,
                                   const struct evidence *evidence);
MUST_CHECK struct news news_of_closed_use(const struct sender *sender, const struct notice *notice,
                                          const struct use_spell *spell, enum closure closure);

/* `presence` still has the notice's start. Only a new patient closes one. */
MUST_CHECK struct news news_of_no_breathing(const struct presence *presence);
MUST_CHECK struct news news_of_breathing_again(const struct presence *presence);
MUST_CHECK struct news news_of_closed_no_breathing(const struct notice *notice,
                                                   const struct presence *presence);

/* For a stretch that is beyond `limit_bpm`, high or low; or, if that is NAN, above the usual. */
MUST_CHECK struct news news_of_undated_rate(const struct sender *sender,
                                            const struct undated_stretch *stretch,
                                            double limit_bpm);

/* `problem` says what is wrong, with a full stop. */
MUST_CHECK struct news news_of_fault(enum notice_kind kind, const char *problem, int64_t since_s);
MUST_CHECK struct news news_of_cleared_fault(enum notice_kind kind, const char *problem);

/* A new reference to a fault's own fields. */
json_t *fault_facts_json(enum notice_kind kind, const char *problem);

static inline enum notice_stage stage_of(enum episode_event event, enum episode_outcome outcome)
{
    if (event == EPISODE_RESOLVED)
        return outcome == OUTCOME_RECOVERED ? STAGE_RESOLVED : STAGE_CLOSED;
    return event == EPISODE_ESCALATED ? STAGE_ESCALATED : STAGE_OPENED;
}

static inline enum notice_kind notice_of_episode(enum episode_kind kind)
{
    return kind == EPISODE_LOW ? NOTICE_LOW_RATE : NOTICE_RAISED_RATE;
}
