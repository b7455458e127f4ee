#include "trend/timeline.h"

#include <stdlib.h>

const char *const action_names[] = {"ack",          "rebaseline", "new_patient", "limits",
                                    "prescription", "handover",   NULL};

void timeline_finish(struct timeline *timeline)
{
    free(timeline->slots);
    free(timeline->verdicts);
    free(timeline->actions);
    free(timeline->steps);
    free(timeline->nights);
    free(timeline->shutter_tests);
    *timeline = (struct timeline){0};
}
