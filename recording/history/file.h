/* The slot rates in a history: patient by patient, and each in order of time. */
#pragma once

#include "recording/history/sheet.h"
#include "trend/hours.h"

/* Start with all zero. */
struct history_file {
    struct sheet sheet;
    struct slot_settings settings;
    struct sheet_reading next; /* the first of the next slot */
    enum csv_result next_result;
    struct timed_rate *rates; /* of one slot, timed from its start */
    size_t rate_count;
    double signals[HISTORY_SIGNALS]; /* the means of one slot's */
    size_t timed, clashes; /* timed readings, and those that differ from one at the same time */
    uint32_t clash_line;   /* the line of the first clash */
};

struct history_slot {
    size_t patient;   /* the place in the sheet's patients */
    struct slot span; /* its id, rate and signals; in a history of phases, its start and end too */
    /* In a history of phases: each with its Unix time, and the time that it stands for. They last
     * until the next slot is read. */
    const struct timed_rate *rates;
    size_t rate_count;
};

/* Reads and checks the whole file. `path` must outlive it. Finish it also on failure. */
MUST_CHECK bool history_file_open(struct history_file *file, const char *path,
                                  const struct sheet_options *options,
                                  const struct slot_settings *settings,
                                  struct file_listener listener, struct error *error);

/* The next slot that the file has a row for. */
MUST_CHECK enum csv_result history_file_next(struct history_file *file, struct history_slot *slot,
                                             struct error *error);

void history_file_finish(struct history_file *file);
