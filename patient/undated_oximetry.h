/* The limits on SpO2 and pulse, applied to boots in which the gateway never learnt the time. */
#pragma once

#include "patient/patient.h"
#include "storage/undated.h"

/* Tells of the worst hours beyond each limit. The boots have their bounds, and are oldest first. */
void undated_oximetry_judge(struct transaction *work, const struct undated_boot *boots,
                            size_t count);
