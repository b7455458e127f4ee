/* The messages that open, escalate and end a notice, whatever its kind. */
#pragma once

#include "model/notice.h"
#include "uplink/message/envelope.h"

enum notice_stage {
    STAGE_OPENED,
    STAGE_ESCALATED,
    STAGE_RESOLVED, /* only a recovery, so that a receiver that reads just the type is not misled */
    STAGE_CLOSED,   /* any other ending */
};

/* What a rule has to say of a notice. Only the kind, the stage and the sentence are needed. */
struct news {
    enum notice_kind kind;
    enum notice_stage stage;
    struct sentence sentence; /* write it with SAY() */
    int64_t since_s;          /* as in struct notice; an opening with neither begins now */
    int32_t since_day;
    const char *outcome; /* of an ending; NULL for "recovered", if it is resolved */
    const char *title;   /* NULL for that of its kind */
    json_t *facts;       /* further fields of the object in "data" that has the notice's id */
    json_t *data;        /* further fields of "data" */

    /* Released kinds keep the ids that they had. Left empty, both derive from the rest. */
    char name[64];  /* what the id of a new notice derives from */
    struct uuid id; /* of the message */
};

void news_finish(struct news *news);

enum closure {
    CLOSURE_REBASELINE,
    CLOSURE_NEW_PATIENT,
    CLOSURE_WITHDRAWN,   /* a receiver took back the past that it had given */
    CLOSURE_RECORD_LOST, /* damage took what its rule knew of it */
};

/* `what` begins the sentence, and `unproven` is what the closure does not mean. */
MUST_CHECK struct news news_of_closure(const struct notice *notice, enum closure closure,
                                       const char *what, const char *unproven);

/* The notice of the news's kind as the news leaves it. `before` need not be open. */
struct notice notice_after(const struct sender *sender, const struct notice *before,
                           const struct news *news);

/* `notice` is as the news left it. */
MUST_CHECK json_t *message_notice(const struct sender *sender, const struct notice *notice,
                                  const struct news *news);

/* New references. The first is the same for every kind, and the second has a kind's own fields. */
json_t *notice_json(const struct notice *notice);
json_t *notice_subject_json(const struct notice *notice, json_t *facts);

/* The kind that a message of any release tells of; NOTICE_KINDS if it is about no notice. */
enum notice_kind message_notice_kind(const json_t *message);

/* The object that has its notice's id and start. NULL if it ends when acknowledged. */
const json_t *message_notice_subject(const json_t *message, enum notice_kind kind);

/* The notice that a stored opening or escalation left open. */
struct notice message_open_notice(const json_t *message, enum notice_kind kind, int64_t time_s);
