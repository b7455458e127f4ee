#include "storage/patient.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "storage/row.h"

/* clang-format off */
#define ROW struct patient_record
static const struct row_type patients = {"patient", sizeof(ROW), (const struct cell[]){
    CELL_AS("epoch", TEXT, id_seed), CELL(TEXT, identifier), CELL(INT64, baseline_from_s),
    CELL(INT64, acknowledged_s), CELL(TEXT, trusted_boot), CELL(REAL, trusted_offset_s),
    CELL(TEXT, system), CELL(TEXT, label), NAMED_CELL(source, source_kind_names),
    CELL(INT64, sequence), CELL(INT, rewinds), CELL_AS("accepted_bpm", REAL, accepted.rate_bpm),
    {"accepted_slot", CELL_NAME, offsetof(ROW, accepted.slot), sizeof(int), slot_names},
    CELL(REAL, slow_under_high_bpm), {0},
}};
/* clang-format on */

struct patient_record store_new_patient(struct store *store)
{
    struct patient_record patient = {.trusted_offset_s = NAN};
    SQL_ROWS(random, store, "SELECT lower(hex(randomblob(16)))");
    if (sql_next_row(&random))
        text_copy(patient.id_seed, sizeof patient.id_seed, sql_text(&random));
    return patient;
}

struct patient_record store_patient(struct store *store)
{
    struct patient_record patient = {0};
    row_get(store, &patients, &patient, "");
    return patient;
}

void store_put_patient(struct store *store, const struct patient_record *patient)
{
    row_put(store, &patients, patient);
}

void record_set_identity(struct patient_record *record, const struct identity_settings *identity,
                         enum source_kind source)
{
    text_copy(record->identifier, sizeof record->identifier, identity->patient_id);
    text_copy(record->system, sizeof record->system, identity->patient_system);
    text_copy(record->label, sizeof record->label, identity->patient_label);
    record->source = source;
}

bool record_is_of(const struct patient_record *record, const struct identity_settings *identity)
{
    if (strcmp(record->identifier, identity->patient_id) != 0)
        return false;
    if (record->source == SOURCE_NOT_SET) /* format 1 kept only the identifier */
        return true;
    return record->identifier[0] ? strcmp(record->system, identity->patient_system) == 0
                                 : strcmp(record->label, identity->patient_label) == 0;
}

struct identity_settings record_identity(const struct patient_record *record,
                                         const struct identity_settings *identity)
{
    struct identity_settings own = *identity;
    if (record_is_of(record, identity))
        return own;
    text_copy(own.patient_id, sizeof own.patient_id, record->identifier);
    text_copy(own.patient_label, sizeof own.patient_label, record->label);
    if (record->source != SOURCE_NOT_SET)
        text_copy(own.patient_system, sizeof own.patient_system, record->system);
    return own;
}
