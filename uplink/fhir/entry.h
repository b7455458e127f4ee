/* What the FHIR builders share. Every json_t returned is a new reference. */
#pragma once

#include <stdbool.h>

#include "base/uuid.h"
#include "uplink/json.h"

#define FHIR_OWN_CODES "urn:breathd:code"
#define FHIR_HL7_CODES "http://terminology.hl7.org/CodeSystem/"

/* One message on its way to becoming entries. */
struct fhir_source {
    json_t *entries; /* by id */
    const json_t *message;
    const json_t *data;
    struct uuid patient, device;
    bool is_test_alert;
};

enum fhir_write {
    FHIR_CREATE, /* unless the server has it already */
    FHIR_UPDATE, /* or create it, if the server has not */
};

/* Adds the Patient and the Device, which the rest refers to. */
struct fhir_source fhir_source_begin(json_t *entries, const json_t *message);

/* Gives the resource `id` as its identifier, marks it if it is test data, and takes it over. */
void fhir_add(const struct fhir_source *source, const char *id, json_t *resource,
              enum fhir_write write);

/* The id of something about this patient that several messages may speak of. */
struct uuid fhir_id(const struct fhir_source *source, const char *kind, const char *date,
                    const char *slot);

/* To the Patient or the Device. */
json_t *fhir_reference(const char *id);

/* To evidence, which may travel in another Bundle. */
json_t *fhir_evidence_reference(const char *type, const char *id);

/* A CodeableConcept. `text` may be NULL. */
json_t *fhir_concept(const char *system, const char *code, const char *text);

/* Takes over `item`, and makes the list when it is the first: FHIR allows no empty ones. */
void fhir_append(json_t *object, const char *key, json_t *item);
