/* What recording.c asks of the reader of each format. */
#pragma once

#include <math.h>

#include "base/civil.h"
#include "base/text.h"
#include "recording/description.h"
#include "recording/stream.h"

enum {
    READER_MAX_GAP_S = 366 * DAY_S /* a longer one is a clock being set, or a damaged number */
};

/* The channels to read, in the order that they take in a block. */
struct selection {
    size_t count;
    int channels[BLOCK_MAX_CHANNELS]; /* places in the info; -1 for an absent one, to fill with 0 */
    double scales[BLOCK_MAX_CHANNELS];                    /* into the caller's unit */
    const struct channel_word *words[BLOCK_MAX_CHANNELS]; /* NULL for a channel of numbers */
    size_t essential;  /* the first this many make a gap where they are unknown; the rest are NAN */
    bool are_readings; /* as the roles say */
};

/* An implementation has this as its first member. */
struct reader {
    /* Whether its channels can be read as waveforms at all. May be NULL. */
    bool (*check)(struct reader *reader, struct error *error);
    bool (*select)(struct reader *reader, const struct selection *selection, struct error *error);
    enum source_result (*read)(struct reader *reader, struct block *block, struct error *error);
    enum source_result (*skim)(struct reader *reader, struct error *error);
    void (*close)(struct reader *reader);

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
MUST_CHECK struct reader *edf_reader_open(struct stream *stream, struct error *error);
MUST_CHECK struct reader *csv_reader_open(struct stream *stream,
                                          const struct recording_options *options,
                                          struct error *error);
