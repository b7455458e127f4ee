/* Samples and phases for clients that have asked for "stream": breathctl watch and record. */
#pragma once

#include "daemon/control.h"
#include "daemon/sampler.h"

/* A new reference to {profile, columns: [...], phase}. A block may lack the last column. */
MUST_CHECK json_t *stream_opening(const struct sampler *sampler);

/*
 * Sends {"block": {start_s, origin_s, rate_hz, gap_before, clipped, channels: [[...], ...]}}, where
 * a sample of the oxygen flow may be null.
 * With no block it sends {"phase": {...}}, as in the status, with its waveform.
 */
void stream_send(struct control *control, const struct sampler *sampler, const struct block *block);
