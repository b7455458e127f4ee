/* What doctor's checks work from, and how they report. */
#pragma once

#include "config/config.h"
#include "model/notice.h"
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
    bool is_told[NOTICE_KINDS + 1]; /* for each fault, by notice_kind_of() */
};

/* `remedy` is a sentence, or NULL. */
void checklist_note(struct checklist *checklist, const char *check, enum grade grade,
                    const char *remedy, const char *format, ...) PRINTF_LIKE(5, 6);

/*
 * Fails the check once for each of these faults that the daemon has open. True if there was any.
 * NULL stands for all that no check has told of.
 */
bool checklist_faults(struct checklist *checklist, const char *check, const char *const *codes);
#define FAULTS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Larger than a nose can make: a breath is some tens of Pa, and a pulse dose some hundreds. */
#define MAX_BREATH_PA 2500.0

#define FILTER_FINDING "A compressor's tones can fold into the breathing band at this rate."
#define FILTER_ADVICE                                                               \
    "Fit 1 kilohm and 15 microfarads as a low-pass filter before the ADC, and set " \
    "sensor.filtered: true. Or set sensor.rate_hz: 400."

void check_sensor(struct checklist *checklist);
void check_modbus(struct checklist *checklist);
void check_oximeter(struct checklist *checklist);
void check_lamp(struct checklist *checklist);

void check_signal(struct checklist *checklist);
void check_level(struct checklist *checklist);
void check_flow(struct checklist *checklist);
void check_setup(struct checklist *checklist);

void check_patient(struct checklist *checklist);
void check_clock(struct checklist *checklist);
void check_disk(struct checklist *checklist);
void check_journal(struct checklist *checklist);
void check_database(struct checklist *checklist);
void check_uplink(struct checklist *checklist);
void check_topics(struct checklist *checklist);
void check_secrets(struct checklist *checklist);
