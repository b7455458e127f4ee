/* Alerts as DetectedIssues: one for an episode, a notice or a fault, from its start to its end. */
#pragma once

#include "uplink/fhir/entry.h"

/* For a message of which message_notice_kind() knows the kind. */
void fhir_notice(const struct fhir_source *source);
void fhir_test_alert(const struct fhir_source *source);
