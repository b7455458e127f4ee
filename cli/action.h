/* What ack and rebaseline share: who did it and why go to the daemon, which dates and stores it. */
#pragma once

#include "cli/command.h"

/* The request has the command's name. `done` is printed once the daemon has agreed. */
MUST_CHECK enum status action_run(const struct command *command, const char *done, int argc,
                                  char **argv, struct error *error);
