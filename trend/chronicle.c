#include "trend/chronicle.h"

#include <stdlib.h>

const char *const action_names[] = {"ack", "rebaseline", "new_patient", NULL};

void chronicle_finish(struct chronicle *chronicle)
{
    free(chronicle->slots);
    free(chronicle->verdicts);
    free(chronicle->actions);
    free(chronicle->nights);
    free(chronicle->shutter_tests);
    free(chronicle->faults);
    *chronicle = (struct chronicle){0};
}
