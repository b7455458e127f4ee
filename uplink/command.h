/* The commands in a receiver's signed answer, and the messages about them:
 * docs/integrator/commands.md. */
#pragma once

#include "base/error.h"
#include "base/settings/prescription.h"
#include "base/uuid.h"
#include "trend/timeline.h"
#include "uplink/handover.h"
#include "uplink/message.h"

enum {
    COMMANDS_MAX_BYTES = 128 * 1024,
    COMMANDS_PER_ANSWER = 16, /* any more come again in the next answer */
    COMMAND_MAX_SEEN = 100,
};

enum command_type {
    COMMAND_ACKNOWLEDGE,
    COMMAND_REBASELINE,
    COMMAND_SET_LIMITS,
    COMMAND_SET_PRESCRIPTION,
    COMMAND_HAND_OVER,
    COMMAND_UNKNOWN,
};

enum command_result {
    COMMAND_APPLIED,
    REFUSED_UNKNOWN_TYPE,
    REFUSED_INVALID,
    REFUSED_OTHER_PATIENT,
    REFUSED_NOT_READY,
    REFUSED_NOTHING_OPEN,
    REFUSED_UNSEEN_ALERT,
};

/* NULL-terminated. COMMAND_UNKNOWN has no name. */
extern const char *const command_type_names[];
extern const char *const command_result_names[];

struct remote_command {
    char id[65];
    enum command_type type;
    struct error flaw; /* empty if the rest is valid; it quotes nothing from the answer */
    struct uuid monitoring_id;
    struct action action;               /* its name and note */
    struct uuid seen[COMMAND_MAX_SEEN]; /* the ids of the messages that the person was shown */
    size_t seen_count;
    struct prescription_change change; /* of set_limits and set_prescription */
    struct handover handover;
};

struct remote_commands {
    struct remote_command all[COMMANDS_PER_ANSWER];
    size_t count;
};

/* Takes NULL. */
void commands_free(struct remote_commands *commands);
DEFINE_AUTO(struct remote_commands *, commands_free)

/*
 * A command with a flaw is listed, so that it can be refused. This fails if the answer cannot be
 * read or a command has no usable id; the list then holds those that do have one. `commands`
 * starts as all zero.
 */
MUST_CHECK bool commands_parse(struct remote_commands *commands, const char *body, size_t size,
                               struct error *error);

/* A new array of the types that this version knows. */
MUST_CHECK json_t *command_types_json(void);

bool command_has_seen(const struct remote_command *command, const char *message_id);

MUST_CHECK json_t *message_command_result(const struct sender *sender,
                                          const struct remote_command *command,
                                          enum command_result result);

/* A request that is made only for its answer. `key` differs from one to the next. */
MUST_CHECK json_t *message_poll(const struct sender *sender, const char *key);
