#include "patient/step_rules.h"

#include <math.h>

#include "patient/flow_notices.h"

void step_rules_run(struct patient *patient, double time_s)
{
    int64_t now_s = llround(time_s);
    if (now_s / TRACE_STEP_S <= patient->judged_s / TRACE_STEP_S)
        return;
    patient->judged_s = now_s;
    /* Each rule is one call from here. */
    flow_notices_judge(patient, now_s);
}
