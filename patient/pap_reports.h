/* Stores and sends the reports of CPAP and bilevel therapy. */
#pragma once

#include "patient/patient.h"

/* Of a night, or else of an interval. Its times are on the steady clock. */
void pap_reports_add(struct patient *patient, const struct pap_report *report, bool night);

/* At a start: reports a night that a crash or a power cut left open, from its stored intervals. */
void pap_reports_recover_nights(struct patient *patient);
