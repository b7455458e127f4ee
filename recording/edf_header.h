/* The header of an EDF, EDF+ or BDF file. The patient's field is never read. */
#pragma once

#include "recording/recording.h"
#include "recording/stream.h"

enum {
    EDF_MAX_RECORD_SIZE = 16 * 1024 * 1024 /* the standard advises 60 KiB */
};

struct edf_signal {
    size_t offset; /* in a data record */
    size_t samples;
    double gain, zero; /* physical = digital * gain + zero; not finite if the ranges are flawed */
    double digital_min, digital_max;
    bool annotations;
};

struct edf_header {
    char format[8];
    bool discontinuous;
    size_t sample_size; /* 2 bytes, or 3 */
    double start_s;     /* Unix time, or NAN */
    double records;     /* not above 0 if the recorder never came back to fill it in */
    double record_s;    /* 0 in a file of events */
    size_t record_size;
    size_t signal_count, channel_count;
    struct edf_signal *signals;
    struct recording_channel *channels; /* the signals that are not annotations */
};

/* Leaves the stream at the first data record. Finish the header also on failure. */
MUST_CHECK bool edf_header_read(struct edf_header *header, struct stream *stream,
                                struct error *error);
void edf_header_finish(struct edf_header *header);
