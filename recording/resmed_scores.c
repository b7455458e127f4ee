/* Counts the events that the device wrote on its card. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/settings/pap.h"
#include "recording/recording.h"
#include "recording/resmed.h"
#include "recording/resmed_files.h"

/* The texts are "Hypopnea", "Apnea", "Central Apnea" and "Obstructive Apnea", among others. */
static void count_event(const struct annotation *annotation, void *context)
{
    struct resmed_score *score = context;
    if (strcasestr(annotation->text, "hypopnea"))
        score->hypopneas++;
    else if (strcasestr(annotation->text, "apnea"))
        score->apneas++;
}

/* The device opens new files at noon, so each belongs to one night. */
static bool read_score(const char *path, struct resmed_score *score, struct error *error)
{
    AUTO(recording_close) struct recording *recording = recording_open(path, NULL, error);
    if (!recording)
        return false;
    double start_s = recording_info(recording)->start_s;
    if (isnan(start_s))
        return FAIL(error, "%s: its header has no valid start time", path);
    *score = (struct resmed_score){.night = pap_night(start_s)};
    recording_on_annotation(recording, count_event, score);
    return recording_scan(recording, error);
}

static void add_score(struct resmed_score *scores, size_t *count, struct resmed_score score)
{
    if (*count > 0 && scores[*count - 1].night == score.night) {
        scores[*count - 1].apneas += score.apneas;
        scores[*count - 1].hypopneas += score.hypopneas;
    } else {
        scores[(*count)++] = score;
    }
}

bool resmed_read_scores(const char *folder, resmed_warning_handler *warn, void *context,
                        struct resmed_score **scores, size_t *count, struct error *error)
{
    CLEANUP(globfree) glob_t files = {0};
    if (!resmed_find_files(folder, RESMED_EVENTS, &files, error))
        return false;
    *scores = memory_new(files.gl_pathc + 1, sizeof **scores);
    *count = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        if (resmed_is_stub(files.gl_pathv[i]))
            continue;
        struct resmed_score score;
        struct error warning;
        if (read_score(files.gl_pathv[i], &score, &warning))
            add_score(*scores, count, score);
        else
            warn(&warning, context);
    }
    return true;
}
