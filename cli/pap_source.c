#include "cli/pap_source.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "base/civil.h"
#include "hal/sim/pap.h"

/* Longer than any device lasts. A wrong clock must not have us report on centuries. */
enum {
    MOST_YEARS = 10
};

const char *const pap_upstream_labels[] = {"pu", "inlet", NULL};
const char *const pap_throat_labels[] = {"pt", NULL};
const char *const pap_drop_labels[] = {"drop", "dp", "delta p", NULL};
const char *const pap_flow_labels[] = {"total flow", "flow", "airflow", "qt", NULL};
static const char *const ambient_labels[] = {"pa", "atmospheric", "barometer", NULL};
static const char *const mask_labels[] = {"mask pressure", "mask pres", "pressure", "press",
                                          "pmask",         "paw",       "cpap",     NULL};
static const char *const patient_flow_labels[] = {"patient flow", "flow", "airflow", "qp", NULL};

static const struct channel_role roles[][4] = {
    [PAP_VENTURI] = {{"upstream", pap_upstream_labels, .unit = "Pa"},
                     {"throat", pap_throat_labels, .unit = "Pa"},
                     {"ambient", ambient_labels, .unit = "Pa", .optional = true}},
    [PAP_DIFFERENTIAL] = {{"differential", pap_drop_labels, .unit = "Pa"},
                          {"pressure", mask_labels, .unit = "Pa"}},
    [PAP_TOTAL_FLOW] = {{"flow", pap_flow_labels, .unit = "L/s"},
                        {"pressure", mask_labels, .unit = "cmH2O"}},
    [PAP_PATIENT_FLOW] = {{"flow", patient_flow_labels, .unit = "L/s"},
                          {"pressure", mask_labels, .unit = "cmH2O"}},
};

static int detect_inputs(const struct recording *recording)
{
    static const int preferred[] = {PAP_TOTAL_FLOW, PAP_VENTURI, PAP_DIFFERENTIAL};
    for (size_t i = 0; i < COUNT_OF(preferred); i++)
        if (recording_has(recording, roles[preferred[i]]))
            return preferred[i];
    return PAP_TOTAL_FLOW;
}

/* The first is a ResMed waveform, also outside its card. */
static bool is_without_leak(const struct recording_channel *flow)
{
    return strcasecmp(flow->label, "Flow.40ms") == 0 || strcasestr(flow->label, "patient");
}

static bool open_file(struct pap_source *source, const char *path,
                      const struct input_options *options, struct pap_settings *settings,
                      struct error *error)
{
    if (!input_open(&source->input, path, options, error))
        return false;
    const struct recording *recording = source->input.recording;
    bool detect = settings->inputs == PAP_INPUTS_DETECT;
    if (detect)
        settings->inputs = detect_inputs(recording);
    if (!input_select(&source->input, roles[settings->inputs], error))
        return false;
    if (detect && settings->inputs == PAP_TOTAL_FLOW &&
        is_without_leak(recording_selected(recording, 0)))
        settings->inputs = PAP_PATIENT_FLOW;

    source->name = recording_info(recording)->name;
    source->source = source->input.source;
    source->channels = settings->inputs == PAP_VENTURI && recording_selected(recording, 2) ? 3 : 2;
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
    source->channels = 2;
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
    source->channels = source->source->channels;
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
