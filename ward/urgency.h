/*
 * Where a patient goes on the list, and in which words. How the patient is comes from the gateway.
 * The ward adds only what a gateway cannot know: that it is overdue, or that its status is old.
 */
#pragma once

#include "base/civil.h"
#include "ward/record.h"
#include "ward/token.h"

/* A gateway is usually delivered on the day after it is attached. */
enum {
    FIRST_MESSAGE_WITHIN_S = 2 * DAY_S
};

#define NOT_STARTED_TITLE "Gateway has not started"

struct group_words {
    const char *key; /* in a link */
    const char *title;
    enum tone tone;
    const char *notice_group; /* what a message calls it; NULL if no notice asks for it */
};

extern const struct group_words list_groups[LIST_GROUPS];

/* Where a notice of that group is listed. One that the ward does not know goes under "other". */
enum list_group list_group_of(const char *notice_group);

/* One thing to say of a patient. It may point into their record. */
struct finding {
    enum list_group group;
    enum tone tone;
    const char *headline;
    const char *sentence; /* NULL if overdue or paused, since the page words the times */
    int64_t told_s;       /* of a sentence that tells how things were then; else 0 */
    bool is_vanished;
    bool is_seen;   /* a nurse has acknowledged this very thing */
    bool is_repeat; /* a status that says only that there is a fault, beside that fault */
};

struct urgency {
    struct finding
        findings[RECORD_MAX_CONCERNS + LOSS_CAUSES + 12]; /* most urgent first; at least one */
    size_t count;
    bool is_unseen;        /* something is still to be acknowledged */
    int64_t holds_until_s; /* unless the record changes, all this is true up to that second */
};

/* Whether there is something wrong, and a nurse has acknowledged all of it. */
bool urgency_is_all_seen(const struct urgency *urgency);

struct urgency urgency_of(const struct ward_record *record, int64_t now_s);

/* Changes with anything that a nurse should read before acting. A form with an old one is refused.
 */
struct token urgency_fingerprint(const struct ward_record *record, int64_t now_s);
