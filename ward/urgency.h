/*
 * Where a patient goes on the list, and in which words. How the patient is comes from the gateway.
 * The ward adds only what a gateway cannot know: that it is overdue, or that its status is old.
 */
#pragma once

#include "ward/record.h"
#include "ward/token.h"

/* In the order of the list. */
enum list_group {
    GROUP_BREATHING,
    GROUP_NO_BREATHING,
    GROUP_OTHER,
    GROUP_OVERDUE,
    GROUP_EQUIPMENT,
    GROUP_USE,
    GROUP_WATCH,
    GROUP_UNKNOWN,
    GROUP_STABLE,
    GROUP_REMOVED, /* listed only when asked for */
    LIST_GROUPS,
};

struct group_words {
    const char *key; /* in a link */
    const char *title;
    enum tone tone;
};

extern const struct group_words list_groups[LIST_GROUPS];

const char *concern_title(enum concern_kind kind);
enum tone concern_tone(enum concern_kind kind);

/* One thing to say of a patient. It may point into their record. */
struct finding {
    enum list_group group;
    enum tone tone;
    const char *headline;
    const char *sentence; /* NULL for an overdue gateway, whose times the page words */
    int64_t told_s;       /* of a sentence that tells how things were then; else 0 */
};

struct urgency {
    struct finding findings[RECORD_MAX_CONCERNS + 5]; /* most urgent first; at least one */
    size_t count;
    bool is_unseen; /* something is still to be acknowledged */
};

struct urgency urgency_of(const struct ward_record *record, int64_t now_s);

/* It changes with whatever a nurse should read before acting: a form carries it to prove that. */
struct token urgency_fingerprint(const struct ward_record *record, int64_t now_s);
