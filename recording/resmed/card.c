/* Joins the flow files of a card into one source. */
#include "recording/resmed/card.h"

#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "recording/recording.h"
#include "recording/resmed/gather.h"

/* The same on every model. */
static const double WAVEFORM_RATE_HZ = 25;
/* Start times are in whole seconds, and lengths in whole records of a minute. */
static const double ROUNDING_S = 61;
/* A clock is set back by an hour in autumn. A longer overlap is two cards in one folder. */
static const double MOST_SET_BACK_S = HOUR_S + 5 * MINUTE_S;

struct resmed_card {
    struct source source;
    struct resmed_files files;
    struct resmed_calendar calendar;
    size_t next_file;
    double end_s; /* of the last block given */

    struct recording *session; /* NULL between files */
    struct source *samples;    /* of the session */
    double start_s;            /* of the latest session, on the device's clock */
    double offset_s;           /* of the latest session, in the source's time */
    bool is_copy;              /* it starts when the session before it did */
    bool has_given;            /* a block of this session */
};

bool resmed_is_card(const char *path)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0)
        return false;
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode);
    return folder_is_zip(path) || resmed_kind_of(path) == RESMED_DETAIL || resmed_is_summary(path);
}

static bool place_session(struct resmed_card *card, const struct resmed_file *file,
                          struct error *error)
{
    card->has_given = false;
    card->is_copy = file->start_s == card->start_s;
    if (card->is_copy)
        return true;
    if (isnan(card->source.origin_s))
        card->source.origin_s = file->start_s;
    double offset_s = file->start_s - card->source.origin_s;
    double overlap_s = card->end_s - offset_s;
    if (overlap_s > MOST_SET_BACK_S)
        return FAIL(error, "%s: it starts %.0f min before the previous session ends",
                    file->place->path, overlap_s / MINUTE_S);
    if (overlap_s > ROUNDING_S)
        listener_note(&card->files.listener, file->place->path,
                      "it starts %.0f min before the previous session ends, as when the clock is "
                      "set back, and is read as following it",
                      overlap_s / MINUTE_S);
    card->start_s = file->start_s;
    card->offset_s = fmax(offset_s, card->end_s);
    return true;
}

static bool open_session(struct resmed_card *card, const struct resmed_file *file,
                         struct error *error)
{
    /* By place, because older models write their labels in the language of their menus. */
    static const char *const channels[] = {"flow=1", "pressure=2"};
    static const struct recording_options options = {
        .channels = channels,
        .channel_count = COUNT_OF(channels),
    };
    static const struct channel_role roles[] = {
        {"flow", .unit = "L/s"},
        {"pressure", .unit = "cmH2O"},
        {0},
    };
    struct stream *stream = folder_open(&card->files.folder, file->place, error);
    AUTO(recording_close)
    struct recording *session = stream ? recording_from_stream(stream, &options, error) : NULL;
    card->samples = session ? recording_select(session, roles, error) : NULL;
    if (!card->samples)
        return false;
    if (fabs(card->samples->rate_hz - WAVEFORM_RATE_HZ) > 1e-6)
        return FAIL(error, "%s: %g samples a second, where a card has %g", file->place->path,
                    card->samples->rate_hz, WAVEFORM_RATE_HZ);
    if (!place_session(card, file, error))
        return false;
    card->session = TAKE(session);
    return true;
}

static bool open_next_session(struct resmed_card *card)
{
    while (!card->session && card->next_file < card->files.count) {
        const struct resmed_file *file = &card->files.all[card->next_file++];
        struct error why;
        if (file->kind == RESMED_FLOW && !open_session(card, file, &why))
            resmed_leave_out(&card->files, &why);
    }
    return card->session;
}

/* False if nothing is left of the block. */
static bool drop_before(struct block *block, double time_s, size_t channels)
{
    double dropped = fmax(round((time_s - block->start_s) * WAVEFORM_RATE_HZ), 0);
    if (dropped >= (double)block->count)
        return false;
    block->count -= (size_t)dropped;
    block->start_s += dropped / WAVEFORM_RATE_HZ;
    for (size_t c = 0; c < channels; c++)
        memmove(block->samples[c], block->samples[c] + (size_t)dropped,
                block->count * sizeof(float));
    return true;
}

/* Of a copy, only what goes beyond the other is given, in case that one was cut short. */
static enum source_result read_session(struct resmed_card *card, struct block *block,
                                       struct error *error)
{
    do {
        enum source_result result = source_read(card->samples, block, error);
        if (result != SOURCE_BLOCK)
            return result;
        block->start_s += card->offset_s;
    } while (card->is_copy && !drop_before(block, card->end_s, card->source.channels));

    double length_s = (double)block->count / WAVEFORM_RATE_HZ;
    struct resmed_night *night = resmed_calendar_night(
        &card->calendar, resmed_night_at(card->source.origin_s + block->start_s + length_s / 2));
    if (!night) {
        error_set(error, "%s: it is longer than any session", recording_info(card->session)->name);
        return SOURCE_FAILED;
    }
    night->flow_s += length_s;
    block->gap_before |= !card->has_given && card->end_s > 0;
    card->has_given = true;
    card->end_s = block->start_s + length_s;
    return SOURCE_BLOCK;
}

static bool check_session_was_whole(const struct resmed_card *card, struct error *error)
{
    const char *name = recording_info(card->session)->name;
    if (card->is_copy && !card->has_given)
        return FAIL(error, "%s: it is a copy of another file", name);
    if (recording_summary(card->session).cut_short || !card->has_given)
        return FAIL(error, "%s: it is shorter than its header says", name);
    return true;
}

static enum source_result read_card(struct source *source, struct block *block, struct error *error)
{
    (void)error; /* no file fails the card */
    struct resmed_card *card = (struct resmed_card *)source;
    while (open_next_session(card)) {
        struct error why;
        enum source_result result = read_session(card, block, &why);
        if (result == SOURCE_BLOCK)
            return result;
        if (result == SOURCE_FAILED || !check_session_was_whole(card, &why))
            resmed_leave_out(&card->files, &why);
        recording_close(TAKE(card->session));
    }
    return SOURCE_END;
}

static void close_card(struct source *source)
{
    struct resmed_card *card = (struct resmed_card *)source;
    recording_close(card->session);
    resmed_files_finish(&card->files);
    free(card->calendar.nights);
    free(card);
}

struct resmed_card *resmed_open(const char *path, int32_t today, struct file_listener listener,
                                struct error *error)
{
    struct resmed_card *card = memory_new(1, sizeof *card);
    card->source = (struct source){
        .read = read_card,
        .close = close_card,
        .rate_hz = WAVEFORM_RATE_HZ,
        .channels = 2,
        .fd = -1,
        .origin_s = NAN,
    };
    card->files.listener = listener;
    card->start_s = NAN;
    if (resmed_files_find(&card->files, path, error)) {
        if (resmed_gather_nights(&card->calendar, &card->files, today, error))
            return card;
        error_prefix(error, "%s", path);
    }
    close_card(&card->source);
    return NULL;
}

struct source *resmed_source(struct resmed_card *card)
{
    return &card->source;
}

double resmed_progress(const struct resmed_card *card)
{
    double left = card->session ? 1 - recording_progress(card->session) : 0;
    return ((double)card->next_file - left) / (double)card->files.count;
}

int resmed_left_out(const struct resmed_card *card)
{
    return card->files.left_out;
}

const struct resmed_night *resmed_nights(const struct resmed_card *card, int32_t *first_night,
                                         size_t *count)
{
    *first_night = card->calendar.first_night;
    *count = card->calendar.count;
    return card->calendar.nights;
}
