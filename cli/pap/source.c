#include "cli/pap/source.h"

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
    if (!source->input.source)
        return false;
    /* A logger's 10 Hz is never exact. */
    if (source->input.source->rate_hz < 0.95 * PAP_MIN_SAMPLE_RATE_HZ)
        return FAIL(error, "%s: %.3g samples a second is too few to follow a breath; %d are needed",
                    source->name, source->input.source->rate_hz, PAP_MIN_SAMPLE_RATE_HZ);
    return true;
}

static void print_note(const struct error *note, void *context)
{
    struct pap_source *source = context;
    progress_clear(&source->input.progress);
    fprintf(stderr, "breathctl pap: %s\n", note->text);
}

static bool open_card(struct pap_source *source, const char *folder, struct pap_settings *settings,
                      struct error *error)
{
    if (settings->inputs != PAP_INPUTS_DETECT && settings->inputs != PAP_PATIENT_FLOW)
        return FAIL(error, "%s: a card holds patient flow; leave out --inputs", folder);
    settings->inputs = PAP_PATIENT_FLOW;
    source->name = folder;
    settings->mask_in_cmh2o = true;
    source->card = resmed_open(folder, civil_local_day(time(NULL), NULL),
                               (struct file_listener){print_note, .context = source}, error);
    source->input.source = source->card ? resmed_source(source->card) : NULL;
    return source->card;
}

bool pap_source_open(struct pap_source *source, const char *path,
                     const struct input_options *options, struct pap_settings *settings,
                     struct error *error)
{
    if (resmed_is_card(path))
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
    source->input.source = pap_simulator_open(&simulator, &therapy, settings);
}

static void note_sizes(struct pap_source *source, const struct block *block)
{
    const size_t stride = 16; /* often enough to tell one unit from another */
    for (size_t channel = 0; channel < COUNT_OF(source->most); channel++)
        for (size_t i = 0; i < block->count; i += stride)
            source->most[channel] = fmax(source->most[channel], fabsf(block->samples[channel][i]));
}

enum source_result pap_source_read(struct pap_source *source, struct block *block,
                                   struct error *error)
{
    enum source_result result = input_read(&source->input, block, error);
    if (result != SOURCE_BLOCK) {
        progress_clear(&source->input.progress);
        return result;
    }
    if (source->card) {
        progress_update(&source->input.progress, source->name, resmed_progress(source->card));
        return SOURCE_BLOCK;
    }
    note_sizes(source, block);
    if (block->start_s <= MOST_YEARS * 366.0 * DAY_S)
        return SOURCE_BLOCK;
    error_set(error, "%s: it spans more than %d years; a clock must have been wrong", source->name,
              MOST_YEARS);
    return SOURCE_FAILED;
}

double pap_source_clock_s(const struct pap_source *source, double time_s)
{
    double clock_s = source->input.source->origin_s + time_s;
    if (!source->card || isnan(clock_s))
        return clock_s;
    /* The device's clock is taken to agree with local time at the noon before. */
    int32_t night = resmed_night_at(clock_s);
    return (double)civil_local_time(night, DAY_S / 2) + (clock_s - (night + 0.5) * DAY_S);
}

int32_t pap_source_night(const struct pap_source *source, double time_s)
{
    double clock_s = source->input.source->origin_s + time_s;
    if (isnan(clock_s))
        return 0;
    return source->card ? resmed_night_at(clock_s) : pap_night(clock_s);
}
