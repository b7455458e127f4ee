/* breathctl rebaseline: what was usual for this patient no longer is. */
#include "cli/action.h"

static enum status run(int argc, char **argv, struct error *error)
{
    return action_run(&rebaseline_command,
                      "The usual rate is learnt again from the next slot, and any open breathing "
                      "alert or use notice is closed.\n"
                      "Alerts go on meanwhile: against the old baseline for three days, then "
                      "against a provisional one.",
                      argc, argv, error);
}

const struct command rebaseline_command = {
    .name = "rebaseline",
    .arguments = "",
    .summary = "Learn the usual rate again, after a discharge or a new therapy",
    .run = run,
};
