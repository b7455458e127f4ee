/* Measurements as Observations. Each function adds its own to the Bundle. */
#pragma once

#include "uplink/fhir/entry.h"

/* These three take a part of a message, and give a new Reference to its Observation. */
json_t *fhir_slot_rate(const struct fhir_source *source, const json_t *slot);
json_t *fhir_verdict(const struct fhir_source *source, const json_t *verdict, const json_t *slot);
json_t *fhir_day_of_use(const struct fhir_source *source, const json_t *day);

/* The status that a message of any type may carry. */
void fhir_patient_status(const struct fhir_source *source);

/* These take the whole of a message of their type. */
void fhir_slot_summary(const struct fhir_source *source);
void fhir_pap_report(const struct fhir_source *source);
void fhir_shutter_test(const struct fhir_source *source);
