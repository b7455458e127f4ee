/* Reads a card's file record by record, for the device's own figures. */
#pragma once

#include "recording/resmed/files.h"

/* Start with all zero. After a failure no record follows, and closing reports it. */
struct resmed_records {
    struct stream *stream;
    struct edf_header header;
    const char *record; /* the current one */
    size_t count;       /* read so far */
    bool failed;
    struct error error;
};

void resmed_records_open(struct resmed_records *records, const struct resmed_files *files,
                         const struct resmed_file *file);
bool resmed_records_next(struct resmed_records *records);
void resmed_records_fail(struct resmed_records *records, const char *cause);
void resmed_records_close(struct resmed_records *records, struct resmed_files *files);

/* A signal, with the factor into the unit that is wanted. */
struct resmed_signal {
    const struct edf_signal *edf; /* NULL if the file lacks it */
    double scale;
};

/* By the first of the NULL-terminated labels that the file has. `unit` may be NULL. */
struct resmed_signal resmed_find_label(const struct resmed_records *records,
                                       const char *const *labels, const char *unit);

/*
 * The first signal that measures what `unit` does, with so many samples in a record, or any number
 * for 0. The S9 needs this, since it writes labels in the language of its menus.
 */
struct resmed_signal resmed_find_unit(const struct resmed_records *records, const char *unit,
                                      size_t samples);

/* In the current record. NAN where it is negative, which is how devices write "none". */
double resmed_value(const struct resmed_records *records, struct resmed_signal signal,
                    size_t sample);

/* A figure that STR.edf has for each day, and that is the median of a signal in the PLD files. */
struct resmed_median {
    const char *unit; /* NULL where there is only one */
    double top;       /* of its range */
    const char *summary_labels[5], *detail_labels[5];
};

extern const struct resmed_median resmed_medians[RESMED_MEDIANS];
