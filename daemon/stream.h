/* Samples and phases for clients that have asked for "stream": breathctl watch and record. */
#pragma once

#include "base/block.h"

struct daemon;

/* {"block": {start_s, origin_s, rate_hz, gap_before, clipped, channels: [[...], ...]}} */
void stream_block(struct daemon *daemon, const struct block *block);

/* {"phase": {...}}, as in the status, with its waveform where the profile has one. */
void stream_phase(struct daemon *daemon);
