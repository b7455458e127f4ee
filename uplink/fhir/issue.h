/* Alerts as DetectedIssues: one for an episode, a notice or a fault, from its start to its end. */
#pragma once

#include "uplink/fhir/entry.h"

void fhir_breathing_alert(const struct fhir_source *source);
void fhir_low_rate_alert(const struct fhir_source *source);
void fhir_undated_rise(const struct fhir_source *source);
void fhir_no_breathing(const struct fhir_source *source);
void fhir_use_notice(const struct fhir_source *source);
void fhir_technical_alert(const struct fhir_source *source);
void fhir_test_alert(const struct fhir_source *source);
