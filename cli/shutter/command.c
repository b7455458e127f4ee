/* breathctl shutter: airway resistance and compliance, from files or from a guided test. */
#include <errno.h>
#include <math.h>

#include "cli/client.h"
#include "cli/shutter/files.h"
#include "cli/shutter/plot.h"
#include "cli/shutter/request.h"
#include "cli/shutter/result.h"
#include "dsp/shutter/summary.h"
#include "sim/shutter.h"
#include "storage/measures.h"
#include "storage/open.h"
#include "uplink/shutter.h"

/* A gateway that has no database yet has no earlier tests. */
static bool load_earlier(const struct config *config, struct shutter_result *result,
                         struct error *error)
{
    if (access(config->storage.database, F_OK) < 0 && errno == ENOENT)
        return true;
    AUTO(store_close) struct store *store = store_open_read_only(config->storage.database, error);
    if (!store)
        return false;
    size_t count;
    AUTO(free) struct shutter_test *tests = store_shutter_tests(store, 0, INT64_MAX, &count);
    while (count > 0 && result->earlier_count < MAX_EARLIER_TESTS)
        result->earlier[result->earlier_count++] = tests[--count];
    return store_check(store, error);
}

/* The daemon stores it, and sends it on. */
static bool save_test(const struct config *config, const struct shutter_test *test,
                      struct error *error)
{
    json_t *request = json_pack("{ss so}", "command", "shutter_test", "test",
                                shutter_test_to_json(test, SHUTTER_JSON_EXACT));
    json_auto_t *reply = client_ask(config, request, error);
    return reply || FAIL_AT(error, "the result was not stored");
}

static bool read_files(const struct shutter_request *request, struct shutter_trials *trials,
                       struct error *error)
{
    for (int i = 0; i < request->files.count; i++)
        if (!shutter_files_read(request->files.words[i], &request->input, &request->plan.settings,
                                trials, error))
            return false;
    return true;
}

static bool test_person(const struct shutter_request *request, const struct config *config,
                        struct shutter_trials *trials, struct error *error)
{
    size_t channels = request->plan.settings.tube.suction_pa_s2_l2 > 0 ? 1 : RIG_CHANNELS;
    struct rig rig = {0};
    bool tested = shutter_check_rate(config->path, config->sensor.rate_hz, error) &&
                  rig_open(&rig, config, channels, &request->rig, error) &&
                  guide_run(&rig, &request->plan, trials, error);
    return rig_close(&rig, error) && tested;
}

/* Someone with narrowed small airways, who pushes in the second trial. */
static bool test_simulated_person(const struct guide_plan *plan, struct shutter_trials *trials,
                                  struct error *error)
{
    const struct shutter_tube *tube = &plan->settings.tube;
    struct shutter_sim_settings settings = shutter_sim_defaults();
    settings.lung = (struct shutter_lung){1, 150, 0.0001, 150, 0.001};
    settings.recoil_pa = plan->settings.child ? 780 : 1200;
    settings.climb_s = 0.7;
    settings.effort_pa = 500;
    settings.forced_trial = 2;
    settings.variation = 0.04;
    settings.tube_pa_s_l = tube->resistance_pa_s_l;
    settings.tube_growth_pa_s2_l2 = tube->growth_pa_s2_l2;
    settings.suction_pa_s2_l2 = tube->suction_pa_s2_l2;
    settings.pressure_noise_pa = 1;
    settings.flow_noise_l_s = 0.01;
    struct shutter_sim sim;
    shutter_sim_init(&sim, &settings);
    struct rig rig;
    rig_simulate(&rig, &sim.source, &sim.closed, false);
    return guide_run(&rig, plan, trials, error);
}

static bool gather(struct shutter_request *request, const struct config *config,
                   const struct shutter_result *result, struct shutter_trials *trials,
                   struct error *error)
{
    if (request->files.count > 0)
        return read_files(request, trials, error);
    struct shutter_settings *settings = &request->plan.settings;
    if (request->plan.adapt)
        settings->opening_pa = guide_opening_pa(
            settings->child, result->earlier_count ? result->earlier[0].next_opening_pa : NAN);
    bool tested = request->live ? test_person(request, config, trials, error)
                                : test_simulated_person(&request->plan, trials, error);
    return tested && (trials->count > 0 || FAIL(error, "no trial was made"));
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct shutter_request request;
    if (!shutter_request_parse(&request, &shutter_command, argc, argv, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = NULL;
    CLEANUP(shutter_trials_finish) struct shutter_trials trials = {0};
    struct shutter_result result = {.trials = &trials};
    if ((request.live || request.compare) && !(config = client_exact_config(request.config, error)))
        return STATUS_FAILED;
    if (request.compare && !load_earlier(config, &result, error))
        return STATUS_FAILED;

    /* A person's trials are kept and shown even if the sensor or the daemon fails afterwards. */
    bool well = gather(&request, config, &result, &trials, error);
    if (!well && (!request.live || trials.count == 0))
        return STATUS_FAILED;
    result.test = shutter_summarise(trials.items, trials.count);
    if (request.save && result.test.accepted > 0) {
        result.saved = save_test(config, &result.test, error);
        well = well && result.saved;
    }
    shutter_result_print(&result, request.format);
    return status_of(well && (!request.plot || shutter_plot_save(&trials, request.plot, error)));
}

const struct command shutter_command = {
    .name = "shutter",
    .arguments = "[FILE]...",
    .summary = "Measure airway resistance and compliance with a shutter",
    .run = run,
};
