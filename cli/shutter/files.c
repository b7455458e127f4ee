#include "cli/shutter/files.h"

#include <math.h>

#include "dsp/shutter/finder.h"

/* Twice the peak of the strongest forced breath. */
static const double MOST_FLOW_L_S = 30;

static const char *const pressure_labels[] = {"mouth pressure", "pao", "pmo", "press", "p", NULL};
static const char *const flow_labels[] = {"airflow", "f", "q", NULL};

static const struct channel_role two_sensors[] = {
    [SHUTTER_PRESSURE] = {"pressure", pressure_labels, "Pa"},
    [SHUTTER_FLOW] = {"flow", flow_labels, "L/s"},
    {0},
};
static const struct channel_role one_sensor[] = {{"pressure", pressure_labels, "Pa"}, {0}};

static bool find_trials(struct input *input, const struct shutter_settings *settings,
                        struct shutter_trials *trials, struct error *error)
{
    CLEANUP(shutter_finder_finish) struct shutter_finder finder;
    shutter_finder_init(&finder, settings, input->source->rate_hz, shutter_trials_add, trials);
    struct block block;
    enum source_result result = SOURCE_END;
    while (!trials->overflowed && (result = input_read(input, &block, error)) == SOURCE_BLOCK)
        shutter_finder_feed(&finder, &block);
    shutter_finder_flush(&finder);
    return result != SOURCE_FAILED;
}

/* The highest flow of the accepted trials, if there are any, since a glitch spoils only its own. */
static double telling_flow_l_s(const struct shutter_trial *trials, size_t count)
{
    double of_all = 0, of_accepted = 0;
    for (size_t i = 0; i < count; i++) {
        of_all = fmax(of_all, trials[i].peak_flow_l_s);
        if (trials[i].verdict == SHUTTER_ACCEPTED)
            of_accepted = fmax(of_accepted, trials[i].peak_flow_l_s);
    }
    return of_accepted > 0 ? of_accepted : of_all;
}

bool shutter_files_read(const char *path, const struct input_options *options,
                        const struct shutter_settings *settings, struct shutter_trials *trials,
                        struct error *error)
{
    CLEANUP(input_finish) struct input input = {0};
    if (!input_open(&input, path, options, error))
        return false;
    const struct recording_info *info = recording_info(input.recording);
    bool lone = settings->tube.suction_pa_s2_l2 > 0;
    if (!lone && info->channel_count == 1)
        return FAIL(error,
                    "%s: has one channel, not pressure and flow; if one sensor serves for "
                    "both, add --one-sensor",
                    info->name);
    size_t before = trials->count;
    trials->file = path;
    if (!input_select(&input, lone ? one_sensor : two_sensors, error) ||
        !shutter_check_rate(info->name, input.source->rate_hz, error) ||
        !find_trials(&input, settings, trials, error))
        return false;
    if (trials->overflowed)
        return FAIL(error, "%s: a test can have at most %d trials", info->name, MAX_TRIALS);
    double flow_l_s = telling_flow_l_s(trials->items + before, trials->count - before);
    if (flow_l_s > MOST_FLOW_L_S)
        return FAIL(error,
                    "%s: nobody breathes out at %.0f L/s; if the flow is in L/min or mL/s, "
                    "give --unit flow=L/min or flow=mL/s",
                    info->name, flow_l_s);
    if (trials->count == before)
        return FAIL(error,
                    "%s: no trial found: nowhere does a pressure over 100 Pa give way to "
                    "flow; check the channels and their units",
                    info->name);
    return true;
}
