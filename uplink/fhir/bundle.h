/* Messages as a FHIR R4 transaction. Every entry is conditional, so it can be posted twice. */
#pragma once

#include <jansson.h>

#include "base/cleanup.h"

struct fhir_bundle;

MUST_CHECK struct fhir_bundle *fhir_bundle_new(void);

/* Add messages oldest first. A resource that several speak of appears once, in its last state. */
void fhir_bundle_add(struct fhir_bundle *bundle, const json_t *message);

/* Frees `bundle`, and returns a new reference to the Bundle resource. Dump it with JSON_DIGITS. */
MUST_CHECK json_t *fhir_bundle_finish(struct fhir_bundle *bundle);
