/* The numbers in a message as FHIR codes and quantities. Every json_t is a new reference. */
#pragma once

#include "uplink/json.h"

/* The CodeableConcept for a field, such as "rate_bpm": LOINC where there is a code for it. */
json_t *fhir_measure_code(const char *key);

/* The Quantity under `key` in `object`, in UCUM; NULL if it is unknown. */
json_t *fhir_measure_quantity(const json_t *object, const char *key);

/* Adds to the Observation a component for each number in `object` that is a measure. */
void fhir_measure_components(json_t *observation, const json_t *object);
