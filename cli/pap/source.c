#include "cli/pap/source.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "base/civil.h"
#include "sim/pap.h"

/* Longer than any device lasts. A wrong clock must not have us report on centuries. */
enum {
    MOST_YEARS = 10
};

static bool open_file(struct pap_source *source, const char *path,
                      const struct input_options *options, struct pap_settings *settings,
                      struct error *error)
{
    if (!input_open(&source->input, path, options, error))
        return false;
    source->name = recording_info(source->input.recording)->name;
    source->input.source = pap_select_channels(source->input.recording, settings, error);
    if (!(source->source = source->input.source))
        return false;
    /* A logger's 10 Hz is never exact. */
    if (source->source->rate_hz < 0.95 * PAP_MIN_SAMPLE_RATE_HZ)
        return FAIL(error, "%s: %.3g samples a second is too few to follow a breath; %d are needed",
                    source->name, source->source->rate_hz, PAP_MIN_SAMPLE_RATE_HZ);
    return true;
}

static void warn(const struct error *warning, void *context)
{
    struct pap_source *source = context;
    source->damaged_files++;
    progress_clear(&source->input.progress);
    fprintf(stderr, "breathctl pap: %s; going on with the next file\n", warning->text);
}

static bool open_card(struct pap_source *source, const char *folder, struct pap_settings *settings,
                      struct error *error)
{
    if (settings->inputs != PAP_INPUTS_DETECT && settings->inputs != PAP_PATIENT_FLOW)
        return FAIL(error, "%s: a card holds patient flow; leave out --inputs", folder);
    settings->inputs = PAP_PATIENT_FLOW;
    source->name = folder;
    source->is_card = true;
    settings->mask_in_cmh2o = true;
    source->source = resmed_open(folder, warn, source, error);
    return source->source &&
           resmed_read_scores(folder, warn, source, &source->scores, &source->score_count, error);
}

bool pap_source_open(struct pap_source *source, const char *path,
                     const struct input_options *options, struct pap_settings *settings,
                     struct error *error)
{
    struct stat status;
    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return open_card(source, path, settings, error);
    return open_file(source, path, options, settings, error);
}

void pap_source_simulate(struct pap_source *source, int mode, int seed,
                         struct pap_settings *settings)
{
    if (settings->inputs == PAP_INPUTS_DETECT)
        settings->inputs = PAP_VENTURI;
    struct pap_simulator_settings therapy = pap_simulator_settings_defaults();
    therapy.mode = mode;

    /* Last night, from ten in the evening to half past six. */
    struct simulator_settings simulator = simulator_settings_defaults();
    simulator.seed = seed;
    simulator.rate_hz = 25;
    simulator.start_s = (double)civil_local_time(pap_night((double)time(NULL)) - 1, 22 * HOUR_S);
    simulator.days = 8.5 / 24;

    source->name = mode == PAP_CPAP ? "a simulated night on CPAP" : "a simulated night on bilevel";
    source->source = pap_simulator_open(&simulator, &therapy, settings);
}

enum source_result pap_source_read(struct pap_source *source, struct block *block,
                                   struct error *error)
{
    enum source_result result = source->input.recording ? input_read(&source->input, block, error)
                                                        : source_read(source->source, block, error);
    if (result != SOURCE_BLOCK) {
        progress_clear(&source->input.progress);
        return result;
    }
    if (source->is_card)
        progress_update(&source->input.progress, source->name, resmed_progress(source->source));
    if (block->start_s <= MOST_YEARS * 366.0 * DAY_S)
        return SOURCE_BLOCK;
    error_set(error, "%s: it spans more than %d years; a clock must have been wrong", source->name,
              MOST_YEARS);
    return SOURCE_FAILED;
}

void pap_source_finish(struct pap_source *source)
{
    if (!source->input.recording)
        source_close(source->source);
    input_finish(&source->input);
    free(source->scores);
}
