/* The running daemon's samples and phases, for watch and record. */
#pragma once

#include "base/block.h"
#include "config/config.h"
#include "uplink/json.h"

/* The --duration row of an option table. `seconds` points to a double that starts as 0. */
/* clang-format off */
#define DURATION_OPTION(seconds) \
    {"duration", "SECONDS", "stop after this long (default: at Ctrl-C)", .number = (seconds), \
     .min = 1, .max = 1e7}
/* clang-format on */

enum live_stream_result {
    LIVE_BLOCK,
    LIVE_PHASE,
    LIVE_END, /* the time is up, or the user pressed Ctrl-C */
    LIVE_FAILED,
};

struct live_stream {
    int fd;
    json_t *opening; /* has "profile" and "columns" */
    json_t *phase;   /* the latest, or null */
    double duration_s;

    /* Known from the first block on. Its times count from the stream's first sample. */
    struct block block;
    size_t channels;
    double rate_hz;
    double first_s; /* of that sample, on the daemon's steady clock */
    double end_s;   /* of the block */
};

/* A duration of 0 has no end. From here on SIGINT and SIGTERM end the stream, not the program. */
MUST_CHECK bool live_stream_open(struct live_stream *stream, const char *config_path,
                                 double duration_s, struct error *error);
void live_stream_finish(struct live_stream *stream);

MUST_CHECK enum live_stream_result live_stream_next(struct live_stream *stream,
                                                    struct error *error);

/* Such as "pressure_pa". */
const char *live_stream_column(const struct live_stream *stream, size_t channel);
