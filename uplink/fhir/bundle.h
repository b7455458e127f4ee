/* Messages as FHIR R4 transactions. Every entry is conditional, so it can be posted twice. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/cleanup.h"

/* What one message says, as entries of a Bundle. */
struct fhir_entries {
    json_t *patient, *device; /* every Bundle needs these, since the others refer to them */
    json_t *others;           /* an array, in which a DetectedIssue comes before its evidence */
    bool has_issue;
};

MUST_CHECK struct fhir_entries fhir_entries_of(const json_t *message);
void fhir_entries_finish(struct fhir_entries *entries);

struct fhir_bundle;

MUST_CHECK struct fhir_bundle *fhir_bundle_new(void);

/*
 * Adds the others from the place `from` on, while the Bundle stays within `max_size` entries.
 * Returns the place of the first that did not fit. An entry replaces one with the same id.
 */
size_t fhir_bundle_fill(struct fhir_bundle *bundle, const struct fhir_entries *entries, size_t from,
                        size_t max_size);

/*
 * Frees `bundle`, and returns a new reference to the Bundle resource. Dump it with JSON_DIGITS.
 * Evidence that is not in this Bundle is referred to by its identifier alone.
 */
MUST_CHECK json_t *fhir_bundle_finish(struct fhir_bundle *bundle);
