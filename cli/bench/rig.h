/* What the shutter test and the ventilator run on: pressure, flow and one output; real or not. */
#pragma once

#include "base/source.h"
#include "cli/bench/coil.h"
#include "cli/options.h"
#include "config/config.h"

/* A block's channels, in Pa and L/s. */
enum {
    RIG_PRESSURE,
    RIG_FLOW,
    RIG_CHANNELS,
};

/* How long rig_zero() takes. */
#define RIG_ZERO_S 0.5

struct rig_options {
    int coil; /* start with -1, for none */
    int coil_unit;
};

/* Rows of an option table. `what` is the thing on the coil. */
/* clang-format off */
#define RIG_OPTIONS(options, what) \
    {"coil", "ADDRESS", "the Modbus coil that " what ", counted from 0", \
     .integer = &(options)->coil, .min = 0, .max = 65535}, \
    {"coil-unit", "ID", "its Modbus unit (default: that of the link)", \
     .integer = &(options)->coil_unit, .min = 1, .max = 247}
/* clang-format on */

/* Start with all zero. */
struct rig {
    struct source *source;
    struct coil coil;
    bool *simulated_output;
    bool paced;        /* a simulator that keeps to the wall clock */
    bool fresh;        /* a simulator has given a block, and the output has yet to answer it */
    double origin_s;   /* when a paced simulation began */
    double received_s; /* by system_steady_s(), when the latest block came, or a simulated one is
                          due */
    double time_s;     /* the end of that block, counted as in struct block */
    double zero[RIG_CHANNELS];
};

/* Reads the config's pressure channel and, if `channels` is 2, its flow channel. */
MUST_CHECK bool rig_open(struct rig *rig, const struct config *config, size_t channels,
                         const struct rig_options *options, struct error *error);
/* The simulator and its output must outlive the rig. */
void rig_simulate(struct rig *rig, struct source *source, bool *output, bool paced);

/* Releases the output and waits for that. False if anything went wrong with it. */
MUST_CHECK bool rig_close(struct rig *rig, struct error *error);

/*
 * Takes what the sensors read at rest for their zero. If the RMS of either passes its limit, air is
 * moving: `zeroed` is false, and the config's offsets stand.
 */
MUST_CHECK bool rig_zero(struct rig *rig, const double limits[RIG_CHANNELS], bool *zeroed,
                         struct error *error);

/* SOURCE_AGAIN when no more has come: drive the output then, and call rig_wait(). */
MUST_CHECK enum source_result rig_read(struct rig *rig, struct block *block, struct error *error);

/* Until there may be more to read, for a moment at most. False if the output has failed. */
MUST_CHECK bool rig_wait(struct rig *rig, struct error *error);

/* Keeps the output on until `duration_s` after the latest block came; 0 turns it off. */
void rig_hold(struct rig *rig, double duration_s);

/* How long a real sensor has been silent; 0 for a simulator. */
double rig_silence_s(const struct rig *rig);
