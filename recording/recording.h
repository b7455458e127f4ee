/*
 * A recording in CSV, EDF, EDF+ or BDF, told apart by content and read once from start to end, in
 * constant memory. Open it, then either select channels and read them as a source, or skim it.
 * Every error names the file.
 */
#pragma once

#include "recording/description.h"

struct recording;
struct stream;

/* "-" is standard input. `options` may be NULL; its strings must last. NULL on failure. */
MUST_CHECK struct recording *
recording_open(const char *path, const struct recording_options *options, struct error *error);

/* The same. It takes the stream over, also on failure. */
MUST_CHECK struct recording *recording_from_stream(struct stream *stream,
                                                   const struct recording_options *options,
                                                   struct error *error);

void recording_close(struct recording *recording);
DEFINE_AUTO(struct recording *, recording_close)

/* The recording owns it. */
const struct recording_info *recording_info(const struct recording *recording);

/*
 * Whether labels, units or the user's options point to a channel for every role that is not
 * optional, or a file with no header has just that many. For choosing between arrangements; if none
 * fits, select the usual one, which may still succeed by position and otherwise explains itself.
 */
bool recording_has(const struct recording *recording, const struct channel_role *roles);

/*
 * Role i becomes block.samples[i], at the rate of the fastest. Where no label fits, a lone channel
 * fills a lone role, and the columns of a file with no header fill the roles in order. Call it
 * once. The source is the recording itself: close either, not both. NULL on failure, with it still
 * open.
 */
MUST_CHECK struct source *recording_select(struct recording *recording,
                                           const struct channel_role *roles, struct error *error);

/* The channel that fills a role, or NULL if it is optional and absent. */
const struct recording_channel *recording_selected(const struct recording *recording, size_t role);

/* Has `handler` called for each annotation as reading passes it. */
void recording_on_annotation(struct recording *recording, annotation_handler *handler,
                             void *context);

/* In place of selecting: reads on by a stretch, for the annotations and the summary alone. */
MUST_CHECK enum source_result recording_skim(struct recording *recording, struct error *error);

/* Of what has been read so far. */
struct recording_summary recording_summary(const struct recording *recording);

/* The share of the file that has been read, or NAN for a pipe. */
double recording_progress(const struct recording *recording);
