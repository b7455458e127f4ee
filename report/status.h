/* The top of the report, in words. The page and the terminal only lay these out. */
#pragma once

#include "report/report.h"
#include "trend/patient_status.h"

enum {
    STATUS_TILES = SLOT_KINDS + 1,       /* each slot's rate, and the hours of use */
    STATUS_MAX_NOTES = NOTICE_KINDS + 3, /* old data, an ending and the installation too */
};

struct tile {
    enum tone tone;
    bool is_old;
    const char *title, *unit;
    char value[16];   /* empty if unknown */
    char change[16];  /* "+31%", or empty */
    char against[48]; /* "usual 16.2" */
    const char *state;
    char basis[64]; /* when, and from how much */
};

/* Something else that the reader must know. */
struct note {
    const char *title;
    char text[1700];
};

struct report_status {
    struct patient_status patient;
    char evidence[320];              /* how far to trust it; may be empty */
    char currency[160];              /* how new it is */
    char oximetry[260];              /* the latest readings; may be empty */
    struct setup_words installation; /* of one that passed its checks; else empty */
    struct note notes[STATUS_MAX_NOTES];
    size_t note_count;
    struct tile tiles[STATUS_TILES];
};

/* Release it with free(). */
MUST_CHECK struct report_status *report_status_new(const struct report *report);

/* The parts that have files of their own. Both go by the status's tone. */
void status_add_notes(struct report_status *status, const struct report *report,
                      const struct recent *recent);
void status_add_tiles(struct report_status *status, const struct report *report,
                      const struct recent *recent);
