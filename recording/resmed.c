#include "recording/resmed.h"

#include <math.h>

#include "base/memory.h"
#include "recording/recording.h"
#include "recording/resmed_files.h"

/* The same on every model. */
static const double WAVEFORM_RATE_HZ = 25;

struct card {
    struct source source;
    char *folder;
    resmed_warning_handler *warn;
    void *context;
    glob_t files;
    size_t next_file;
    struct recording *session; /* NULL between files */
    struct source *samples;    /* of the session */
    double offset_s;           /* of the session; NAN until its first block */
    double end_s;              /* of the last block given */
};

static bool open_session(struct card *card, const char *path, struct error *error)
{
    /* By place, because older models write their labels in the language of their menus. */
    static const char *const channels[] = {"flow=1", "pressure=2"};
    static const struct recording_options options = {
        .channels = channels,
        .channel_count = COUNT_OF(channels),
    };
    static const char *const no_labels[] = {NULL};
    static const struct channel_role roles[] = {
        {"flow", no_labels, .unit = "L/s"},
        {"pressure", no_labels, .unit = "cmH2O"},
        {0},
    };
    AUTO(recording_close) struct recording *session = recording_open(path, &options, error);
    if (!session)
        return false;
    if (isnan(recording_info(session)->start_s))
        return FAIL(error, "%s: its header has no valid start time", path);
    card->samples = recording_select(session, roles, error);
    if (!card->samples)
        return false;
    if (fabs(card->samples->rate_hz - WAVEFORM_RATE_HZ) > 1e-6)
        return FAIL(error, "%s: %g samples a second, where a card has %g", path,
                    card->samples->rate_hz, WAVEFORM_RATE_HZ);
    card->session = TAKE(session);
    card->offset_s = NAN;
    return true;
}

static bool open_next_session(struct card *card)
{
    while (card->next_file < card->files.gl_pathc) {
        const char *path = card->files.gl_pathv[card->next_file++];
        if (resmed_is_stub(path))
            continue;
        struct error warning;
        if (open_session(card, path, &warning))
            return true;
        card->warn(&warning, card->context);
    }
    return false;
}

/* False if the session starts well before the last one ended: a copy, or a clock set back. */
static bool place_session(struct card *card, struct error *error)
{
    /* Start times are in whole seconds, and lengths in whole records of a minute. */
    const double most_overlap_s = 61;
    if (isnan(card->source.origin_s))
        card->source.origin_s = card->samples->origin_s;
    double offset_s = card->samples->origin_s - card->source.origin_s;
    if (offset_s < card->end_s - most_overlap_s)
        return FAIL(error, "%s: it starts %.0f s before the previous session ends",
                    recording_info(card->session)->name, card->end_s - offset_s);
    card->offset_s = fmax(offset_s, card->end_s);
    return true;
}

static enum source_result read_session(struct card *card, struct block *block, struct error *error)
{
    enum source_result result = source_read(card->samples, block, error);
    if (result != SOURCE_BLOCK)
        return result;
    if (isnan(card->offset_s)) {
        if (!place_session(card, error))
            return SOURCE_FAILED;
        block->gap_before = card->end_s > 0;
    }
    block->start_s += card->offset_s;
    card->end_s = block->start_s + (double)block->count / WAVEFORM_RATE_HZ;
    return SOURCE_BLOCK;
}

static enum source_result read_card(struct source *source, struct block *block, struct error *error)
{
    struct card *card = (struct card *)source;
    while (card->session || open_next_session(card)) {
        struct error warning;
        enum source_result result = read_session(card, block, &warning);
        if (result == SOURCE_BLOCK)
            return result;
        if (result == SOURCE_FAILED)
            card->warn(&warning, card->context);
        recording_close(TAKE(card->session));
    }
    if (card->end_s > 0)
        return SOURCE_END;
    error_set(error, "%s: none of its %zu waveform files holds any samples", card->folder,
              card->files.gl_pathc);
    return SOURCE_FAILED;
}

static void close_card(struct source *source)
{
    struct card *card = (struct card *)source;
    recording_close(card->session);
    globfree(&card->files);
    free(card->folder);
    free(card);
}

struct source *resmed_open(const char *folder, resmed_warning_handler *warn, void *context,
                           struct error *error)
{
    struct card *card = memory_new(1, sizeof *card);
    card->source = (struct source){
        .read = read_card,
        .close = close_card,
        .rate_hz = WAVEFORM_RATE_HZ,
        .channels = 2,
        .fd = -1,
        .origin_s = NAN,
    };
    card->folder = memory_copy_text(folder);
    card->warn = warn;
    card->context = context;

    AUTO(source_close) struct source *source = &card->source;
    if (!resmed_find_files(folder, RESMED_WAVEFORMS, &card->files, error))
        return NULL;
    if (card->files.gl_pathc == 0) {
        error_set(error,
                  "%s: no *_BRP.edf files; give a ResMed card's folder, its DATALOG folder or "
                  "one night in that",
                  folder);
        return NULL;
    }
    return TAKE(source);
}

double resmed_progress(const struct source *source)
{
    const struct card *card = (const struct card *)source;
    double left = card->session ? 1 - recording_progress(card->session) : 0;
    return ((double)card->next_file - left) / (double)card->files.gl_pathc;
}
