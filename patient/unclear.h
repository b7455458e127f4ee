/* The alert for hours of use in which the breathing was too unclear to count. */
#pragma once

#include "patient/patient.h"

/* Call it once in each step. */
void unclear_judge(struct patient *patient, int64_t now_s);
