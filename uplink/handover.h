/*
 * What a gateway holds of the patient's past, and what a receiver gives it to fill the gaps. The
 * gateway and the ward use the two ends of each. docs/integrator/commands.md has the fields.
 */
#pragma once

#include "model/notice.h"
#include "trend/history.h"
#include "trend/verdict.h"
#include "uplink/json.h"

enum {
    HANDOVER_MAX_SLOTS = TREND_HISTORY_DAYS * SLOT_KINDS,
    HANDOVER_RECORD_SIZE = 65,
};

/* How much is known of a slot. Each is the letter that a poll has for it. */
enum slot_knowledge {
    KNOWS_NOTHING = '-',
    KNOWS_HOURS = 'h',
    KNOWS_RATE = 'r',
};

enum slot_knowledge slot_knowledge_of(const struct slot *slot);

struct holdings {
    char record[HANDOVER_RECORD_SIZE]; /* of the last handover; empty if there was none */
    int64_t baseline_from_s;
    double usual_break_h;                /* NAN while that is not known */
    int64_t first_slot;                  /* its number */
    char slots[HANDOVER_MAX_SLOTS + 1];  /* a letter for each, up to the last that has ended */
    struct notice alerts[EPISODE_KINDS]; /* only `open`, `id` and `level` are sent */
};

MUST_CHECK json_t *holdings_to_json(const struct holdings *holdings);
MUST_CHECK bool holdings_from_json(struct holdings *holdings, const json_t *json);

/* Whether `given` is open, and `own` is not, or is the same alert at a lower level. */
bool handover_adds_alert(const struct notice *given, const struct notice *own);

/* Whether its times and its rate are possible. One slot that is not has a handover refused. */
bool handover_can_give(const struct slot *slot);

struct given_slot {
    struct slot slot;
    bool in_episode;
};

struct handover {
    /* The receiver's name for the patient. A new name withdraws what was given under the last. */
    char record[HANDOVER_RECORD_SIZE];
    int64_t baseline_from_s; /* of the last new baseline, or 0 */
    double usual_break_h;    /* or NAN */
    struct notice alerts[EPISODE_KINDS];
    bool is_acknowledged; /* a nurse has seen each of those that is open */
    struct given_slot *slots;
    size_t slot_count;
};

void handover_finish(struct handover *handover);

/* It has the slots from the first on, as far as they fit in about `max_bytes`. */
MUST_CHECK json_t *handover_to_json(const struct handover *handover, size_t max_bytes);

/* The error quotes nothing from the JSON. handover_finish() is needed also after a failure. */
MUST_CHECK bool handover_from_json(struct handover *handover, const json_t *json,
                                   struct error *error);
