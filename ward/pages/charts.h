/* The report's charts, from what the ward has received. */
#pragma once

#include "report/report.h"
#include "sql/sql.h"
#include "ward/record.h"

/* REPORT_DAYS of one patient. `report` points into it, so it must stay where it is. */
struct patient_days {
    struct timeline timeline;
    struct slot_settings slots;
    struct use_settings use;
    struct day_hours hours[REPORT_DAYS];
    struct report report; /* with only what the charts read */
};

void patient_days_init(struct patient_days *days, struct store *db,
                       const struct ward_record *record, int32_t last_day);
void patient_days_finish(struct patient_days *days);

/* The rates of each slot, then the hours of use and all else that was measured. */
void charts_print(FILE *out, const struct patient_days *days);

/* Only the hours of use. */
void charts_print_use(FILE *out, const struct patient_days *days);

/* The rates, the use, SpO2 and pulse, small enough for a letter. */
void charts_print_main(FILE *out, const struct patient_days *days);
