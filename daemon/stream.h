/* Samples and phases for clients that have asked for "stream": breathctl watch and record. */
#pragma once

#include "base/block.h"
#include "base/cleanup.h"
#include "uplink/json.h"

struct daemon;

/* A new reference to {profile, columns: [...], phase}. A block may lack the last column. */
MUST_CHECK json_t *stream_opening(const struct daemon *daemon);

/* {"block": {start_s, origin_s, rate_hz, gap_before, clipped, channels: [[...], ...]}} */
void stream_block(struct daemon *daemon, const struct block *block);

/* {"phase": {...}}, as in the status, with its waveform where the profile has one. */
void stream_phase(struct daemon *daemon);
