/* The commands of breathd-ward. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

struct admin_call {
    struct store *db;
    const struct ward_settings *settings;
    char **operands; /* NULL-terminated */
    const char *who; /* for the audit log */
    int64_t now_s;
    char password[512]; /* for a command that takes one */
    FILE *out;          /* is shown only if the command succeeds and is stored */
};

enum admin_kind {
    ADMIN_READS,
    ADMIN_WRITES,   /* it is run in a transaction */
    ADMIN_PASSWORD, /* likewise, after a password has been read */
    ADMIN_OWN_WAY,  /* it makes its own transactions */
    ADMIN_UNOPENED, /* the database is not opened for it, and may be damaged */
};

struct admin_command {
    const char *name; /* NULL ends the table */
    const char *operands, *help;
    int min_operands, max_operands;
    enum admin_kind kind;
    bool (*run)(const struct admin_call *call, struct error *error);
};

extern const struct admin_command admin_commands[];
