/* What ack, rebaseline and limits share: who did it and why go to the daemon, which stores it. */
#pragma once

#include "cli/options.h"
#include "uplink/json.h"

struct action_author {
    const char *by, *note;
};

/* The --by and --note rows of an option table. */
/* clang-format off */
#define AUTHOR_OPTIONS(author) \
    {"by", "NAME", "who decided it (default: your login name)", .text = &(author)->by}, \
    {"note", "TEXT", "what was found or done, for the report", .text = &(author)->note}
/* clang-format on */

struct action_author action_default_author(void);
MUST_CHECK bool action_check_author(const struct action_author *author, struct error *error);

/* A new request, which has the command's name. */
MUST_CHECK json_t *action_request(const struct command *command,
                                  const struct action_author *author);
