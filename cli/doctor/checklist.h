/* What doctor's checks work from, and how they report. */
#pragma once

#include "config/config.h"
#include "uplink/json.h"

enum grade {
    GRADE_OK,
    GRADE_WARNING, /* worth a look, but monitoring works */
    GRADE_FAILED,
    GRADE_SKIPPED,
};

struct checklist {
    const struct config *config;
    json_t *status;  /* the daemon's, or NULL if it is not running */
    json_t *results; /* gathered for --format json; NULL prints them as they come */
    int failures;
};

/* `remedy` is a sentence, or NULL. */
void checklist_note(struct checklist *checklist, const char *check, enum grade grade,
                    const char *remedy, const char *format, ...) PRINTF_LIKE(5, 6);

/* Fails the check once for each of these faults that the daemon has open. True if there was any. */
bool checklist_faults(struct checklist *checklist, const char *check, const char *const *codes);
#define FAULTS(...) ((const char *const[]){__VA_ARGS__, NULL})

void check_sensor(struct checklist *checklist);
void check_signal(struct checklist *checklist);
void check_modbus(struct checklist *checklist);
void check_lamp(struct checklist *checklist);

void check_clock(struct checklist *checklist);
void check_disk(struct checklist *checklist);
void check_database(struct checklist *checklist);
void check_uplink(struct checklist *checklist);
