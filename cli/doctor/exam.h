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

struct exam {
    const struct config *config;
    json_t *status;  /* the daemon's, or NULL if it is not running */
    json_t *results; /* gathered for --format json; NULL prints them as they come */
    int failures;
};

/* `remedy` is a sentence, or NULL. */
void exam_note(struct exam *exam, const char *check, enum grade grade, const char *remedy,
               const char *format, ...) PRINTF_LIKE(5, 6);

/* Fails the check once for each of these faults that the daemon has open. True if there was any. */
bool exam_faults(struct exam *exam, const char *check, const char *const *codes);
#define FAULTS(...) ((const char *const[]){__VA_ARGS__, NULL})

void check_sensor(struct exam *exam);
void check_signal(struct exam *exam);
void check_modbus(struct exam *exam);
void check_lamp(struct exam *exam);

void check_clock(struct exam *exam);
void check_disk(struct exam *exam);
void check_database(struct exam *exam);
void check_uplink(struct exam *exam);
