/* breathctl ack: somebody has seen the open alerts. */
#include "cli/action.h"

static enum status run(int argc, char **argv, struct error *error)
{
    return action_run(&ack_command,
                      "Acknowledged. An alert stays open until its cause ends, and is sent again "
                      "if it gets worse.",
                      argc, argv, error);
}

const struct command ack_command = {
    .name = "ack",
    .arguments = "",
    .summary = "Record that the open alerts were seen, and put the lamp out",
    .run = run,
};
