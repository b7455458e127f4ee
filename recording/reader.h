/* What recording.c asks of the reader of each format. */
#pragma once

#include <math.h>

#include "base/civil.h"
#include "base/text.h"
#include "recording/roles.h"
#include "recording/stream.h"

enum {
    READER_MAX_GAP_S = 366 * DAY_S /* a longer one is a clock being set, or a damaged number */
};

/* An implementation has this as its first member. */
struct recording {
    struct source source; /* the implementation sets `read` and `close` */
    /* Whether its channels can be read as waveforms at all. May be NULL. */
    bool (*check)(struct recording *recording, struct error *error);
    /* Makes ready to read the assignment's selection. */
    bool (*select)(struct recording *recording, struct error *error);
    enum source_result (*skim)(struct recording *recording, struct error *error);

    struct recording_options options;
    struct assignment assignment;
    struct stream *stream;
    struct recording_info info;
    bool labelled; /* the file names its channels */
    struct recording_summary summary;
    annotation_handler *on_annotation;
    void *context;
};

/* Instruments write 9.9e37 for an overload, and filters need room to square what they get. */
static inline bool reader_can_pass(double sample)
{
    return fabs(sample) < 1e15;
}

/* Adds to what the user should be told. */
#define READER_NOTE(info, ...)                                                                  \
    (text_append((info)->assumed, sizeof(info)->assumed, "%s", (info)->assumed[0] ? "; " : ""), \
     text_append((info)->assumed, sizeof(info)->assumed, __VA_ARGS__))

bool edf_is_at(const struct stream *stream);

/* Both take the stream over, also on failure, when they are NULL. */
MUST_CHECK struct recording *edf_reader_open(struct stream *stream, struct error *error);
MUST_CHECK struct recording *csv_reader_open(struct stream *stream,
                                             const struct recording_options *options,
                                             struct error *error);
