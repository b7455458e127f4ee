#include "storage/patient.h"

#include "storage/row.h"

/* clang-format off */
#define ROW struct patient_record
static const struct row_type patients = {"patient", sizeof(ROW), (const struct cell[]){
    CELL(TEXT, epoch), CELL(TEXT, identifier), CELL(INT64, baseline_from_s),
    CELL(INT64, acknowledged_s), CELL(TEXT, trusted_boot), CELL(REAL, trusted_offset_s), {0},
}};
/* clang-format on */

void store_ensure_patient(struct store *store)
{
    sql_script(store, "INSERT OR IGNORE INTO patient "
                      "VALUES (1, lower(hex(randomblob(16))), '', 0, 0, '', NULL)");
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
