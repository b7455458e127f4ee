#include "patient/step_rules.h"

#include <math.h>

#include "patient/flow_notices.h"
#include "patient/hour_alerts.h"
#include "patient/oximetry_alerts.h"
#include "patient/unclear.h"

void step_rules_run(struct patient *patient, double time_s)
{
    int64_t now_s = llround(time_s);
    if (now_s / TRACE_STEP_S <= patient->judged_s / TRACE_STEP_S)
        return;
    patient->judged_s = now_s;
    hour_alerts_judge(patient, now_s);
    oximetry_alerts_judge(patient, now_s);
    unclear_judge(patient, now_s);
    flow_notices_judge(patient, now_s);
}
