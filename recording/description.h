/* What a recording holds, and what a caller asks of it. */
#pragma once

#include "base/civil.h"
#include "base/source.h"

enum {
    RECORDING_MAX_CHANNELS = 1024,
    RECORDING_MAX_RATE_HZ = 100000,
};

/* What the user says of a file. All zero leaves everything to be detected. */
struct recording_options {
    const char *const *channels; /* "LABEL" or "ROLE=LABEL"; a label may be a channel's number */
    size_t channel_count;
    const char *const *units; /* "UNIT" or "ROLE=UNIT", in place of what the file says */
    size_t unit_count;
    const char *time_column; /* CSV: its name or number */
    const char *time_unit;   /* CSV: of a time column that holds plain numbers */
    double sample_rate_hz;   /* CSV */
    enum date_order date_order;
};

struct recording_channel {
    char label[96];
    char unit[32];  /* "" if the file gives none */
    double rate_hz; /* NAN if the file cannot tell */
    int number;     /* of its column or signal in the file, from 1 */
    bool auxiliary; /* text, a row number or a checksum: never chosen for want of a better */
    bool has_words; /* in place of numbers */
};

struct recording_info {
    const char *name;   /* for messages: the path, or "standard input" */
    const char *format; /* "CSV", "EDF", "EDF+C", "EDF+D", "BDF", "BDF+C" or "BDF+D" */
    double start_s;     /* Unix time, or NAN. A clock time with no offset is taken as local. */
    size_t channel_count;
    const struct recording_channel *channels; /* neither time nor annotations are channels */
    char assumed[800]; /* what the user should be told was not in the file, or "" */
};

/* What a word in a channel stands for. An array of these ends with a NULL word. */
struct channel_word {
    const char *word;
    double value;
};

/* A channel that a caller wants. An array of these ends with a NULL name. */
struct channel_role {
    const char *name; /* as in --channel ROLE=LABEL: "flow" */
    /*
     * Its usual labels, best first, NULL-terminated; the name is tried too. Letter case,
     * punctuation and a unit do not matter, and a label may be some of the channel's words: "flow"
     * finds "flow_l_s", "Flow (L/min)" and "Flow.40ms". A whole match beats a partial one.
     */
    const char *const *labels;
    /* To convert to; NULL leaves the values alone. A channel with no unit is taken to be in it. */
    const char *unit;
    bool any_unit; /* a channel that cannot be converted is taken as it is, not refused */
    /*
     * It is a device's reading, and no waveform. It is never interpolated, since the next may be a
     * code. An unknown cell is NAN, and makes no gap. Give it to all of the roles or to none.
     */
    bool is_reading;
    bool optional; /* when absent, its samples are 0: ask recording_selected() */
    /*
     * For an optional role that comes last. Only a whole label or the user's option fills it. When
     * absent, the source has one channel less. An unknown cell is NAN there, and makes no gap.
     */
    bool supplementary;
    /* For a channel of words, or NULL. Any other cell keeps the value before it, which starts at 0.
     */
    const struct channel_word *words;
};

struct annotation {
    double onset_s;    /* from info->start_s */
    double duration_s; /* NAN if it has none */
    const char *text;  /* printable UTF-8, valid during the call */
};

typedef void annotation_handler(const struct annotation *annotation, void *context);

struct recording_summary {
    double duration_s; /* from the first sample to the end of the last, gaps included */
    double gap_s;
    uint64_t gaps;
    uint64_t records; /* EDF's data records, or CSV's rows */
    bool cut_short;   /* an EDF file ends before its header says it does */
};
