/* What the ward knows of one person now. A time of 0 is unknown. */
#pragma once

#include <stdint.h>

#include "trend/patient_status.h"
#include "ward/person.h"
#include "ward/store/losses.h"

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
    GROUP_PAUSED,
    GROUP_STABLE,
    GROUP_REMOVED, /* listed only when asked for */
    LIST_GROUPS,
};

enum {
    RECORD_MAX_CONCERNS = 32, /* with more than this open, the least urgent are left out */
    RECORD_SENTENCE_SIZE = 1024,
};

/* A notice that is open. */
struct concern {
    int64_t stretch;
    char id[40];
    char title[128];
    enum list_group group;
    int rank;      /* its kind's place in the catalogue; a kind that is not there comes last */
    int64_t level; /* 1 when opened; each escalation adds one */
    char sentence[RECORD_SENTENCE_SIZE];
    int64_t told_s;   /* when the gateway said that */
    char remedy[256]; /* empty if it has none */
    bool ends_when_acknowledged;
    bool is_seen;     /* it was acknowledged at this level */
    bool is_vanished; /* the gateway no longer has it, and never told of its end */
    bool is_silenced; /* by a pause */
};

/* Such an alert lasts until the rate recovers, or until a new baseline. */
static inline bool concern_is_rate_alert(const struct concern *concern)
{
    return concern->rank == NOTICE_LOW_RATE || concern->rank == NOTICE_RAISED_RATE;
}

/* The newest status that the gateway sent. */
struct sent_status {
    char code[32]; /* empty if it has sent none, as release 1.0.0 does not */
    enum tone tone;
    char headline[128];
    char sentence[RECORD_SENTENCE_SIZE]; /* without a status, that of the newest summary */
    int64_t valid_until_s;
};

/* A pause that is planned or on. */
struct pause {
    char reason[16]; /* "hospital" or "holiday"; empty if there is no pause */
    int32_t first_day, back_day;
    bool is_on;
};

/* The person's open case, or else the last. All zero if there has been none. */
struct case_state {
    int64_t id;
    char owner[64];
    int64_t due_s, closed_s;
    char outcome[32];
    bool is_untaken;   /* it was handed over while due, and nothing has been added since */
    bool has_unseen;   /* an alert of it, which may have ended since */
    int64_t contact_s; /* of the last call or visit */
    bool was_reached;
    int64_t changes; /* grows with every alert and entry */
};

static inline bool case_is_open(const struct case_state *state)
{
    return state->id && !state->closed_s;
}

static inline bool case_is_due(const struct case_state *state, int64_t now_s)
{
    return case_is_open(state) && state->due_s <= now_s;
}

struct ward_record {
    int64_t number;    /* the person's, which is never used again */
    int64_t joined_to; /* the number under which this person is now kept, or 0 */
    char identifier[PERSON_LINE_SIZE], label[PERSON_LINE_SIZE], phone[PERSON_LINE_SIZE];
    char birth_date[12];
    bool is_admitted; /* a nurse has entered the person, and not only a gateway */
    int64_t discharged_s;
    struct pause pause;
    struct case_state case_state;
    char awaited_gateway[72]; /* is attached, and has sent nothing for this person yet */
    int64_t awaited_s;

    /* The rest is of the present stretch, or the last. Concerns and rates are of them all. */
    int64_t stretch; /* 0 if there has been none */
    char gateway[72], version[24], monitoring_id[40];
    bool is_test_data;
    bool names_another; /* the gateway gives another identifier, which no nurse has confirmed */
    bool is_detached;
    bool is_unheard;  /* the gateway has not spoken since it got a new secret */
    bool is_replaced; /* the gateway has gone on to another record */
    bool is_revoked;
    bool is_end_seen;          /* a nurse has acknowledged that it is no longer monitored */
    bool is_removed;           /* discharged, with nothing left to acknowledge */
    bool is_misdated;          /* the newest message is dated in the future */
    unsigned losses;           /* a bit for each certain loss_cause that is open */
    int64_t heard_s;           /* the gateway's last request */
    int64_t due_s;             /* of the next summary */
    int64_t rate_s;            /* the end of the newest slot with a rate */
    double change_share;       /* how far that rate is from its baseline, either way; or NAN */
    struct rate_limits limits; /* NAN until the gateway has told them */
    struct sent_status status;
    char seen_by[64]; /* who last acknowledged */
    int64_t seen_s;
    int64_t nurse_seen_s;    /* the same, leaving out what was done at the gateway */
    int64_t missed_alerts;   /* how many ended before a nurse had acknowledged them */
    bool takes_commands;     /* release 1.0.0 does not */
    bool is_command_pending; /* the gateway has not yet confirmed one */
    bool has_command_failed; /* one was refused or expired this week, and not sent again */
    char setup_failure[RECORD_SENTENCE_SIZE]; /* empty unless the last setup failed */
    size_t concern_count;
    struct concern concerns[RECORD_MAX_CONCERNS]; /* most urgent first */
};

static inline bool record_is_monitored(const struct ward_record *record)
{
    return record->stretch && !record->is_detached && !record->is_replaced && !record->is_revoked;
}

static inline bool record_takes_commands(const struct ward_record *record)
{
    return record_is_monitored(record) && record->takes_commands;
}

/* Also during a pause, when nobody is told of it. */
static inline bool record_is_overdue(const struct ward_record *record, int64_t now_s)
{
    return record_is_monitored(record) && now_s > record->due_s;
}

/* A restore is a loss too, but no fault of the gateway's. */
static inline bool record_has_refusals(const struct ward_record *record)
{
    return record->losses & ~(1U << LOSS_RESTORED);
}

/* The name, or else the identifier, or else the gateway. */
static inline const char *record_name(const struct ward_record *record)
{
    if (*record->label)
        return record->label;
    return *record->identifier ? record->identifier : record->gateway;
}
