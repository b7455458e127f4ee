/* Runs the rules that read the traces, once in every step of five minutes. */
#pragma once

#include "patient/patient.h"

/* All that was measured before `time_s`, a Unix time, has been placed. */
void step_rules_run(struct patient *patient, double time_s);
