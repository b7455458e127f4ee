/* The header of an EDF, EDF+ or BDF file. The patient's field is never read. */
#pragma once

#include "recording/recording.h"
#include "recording/stream.h"

enum {
    EDF_MAX_RECORD_SIZE = 16 * 1024 * 1024, /* the standard advises 60 KiB */
    EDF_SERIAL_SIZE = 24,
};

struct edf_signal {
    size_t offset; /* in a data record */
    size_t samples;
    double gain, zero; /* physical = digital * gain + zero; not finite if the ranges are flawed */
    double digital_min, digital_max;
    bool is_unsigned; /* the standard has no such samples, but ResMed's counters are */
    bool annotations;
};

struct edf_header {
    char format[8];
    bool discontinuous;
    size_t sample_size;           /* 2 bytes, or 3 */
    double start_s;               /* Unix time, or NAN */
    double clock_s;               /* the same reading of the clock, counted as if it were UTC */
    char serial[EDF_SERIAL_SIZE]; /* of a ResMed device, or "" */
    double records;               /* not above 0 if the recorder never came back to fill it in */
    double record_s;              /* 0 in a file of events */
    size_t record_size;
    size_t signal_count, channel_count;
    struct edf_signal *signals;
    struct recording_channel *channels; /* the signals that are not annotations */
};

/* Leaves the stream at the first data record. Finish the header also on failure. */
MUST_CHECK bool edf_header_read(struct edf_header *header, struct stream *stream,
                                struct error *error);
void edf_header_finish(struct edf_header *header);

/* The sample of `size` bytes that lies at `at`, as the file has it. */
static inline int32_t edf_digital(const struct edf_signal *signal, const char *at, size_t size)
{
    const uint8_t *bytes = (const uint8_t *)at;
    int32_t bits = bytes[0] | bytes[1] << 8 | (size == 3 ? bytes[2] << 16 : 0);
    int32_t sign = signal->is_unsigned ? 0 : size == 3 ? 1 << 23 : 1 << 15;
    return (bits ^ sign) - sign;
}
