/* breathctl limits: the rates that alert whatever is usual for this patient. */
#include <math.h>

#include "cli/action.h"
#include "cli/client.h"
#include "storage/open.h"
#include "storage/verdicts.h"

static const char *origin_of(double own_bpm)
{
    return isnan(own_bpm) ? "from the config" : "set for this patient";
}

static void print_limits(struct rate_limits own, struct rate_limits configured)
{
    struct rate_limits limits = rate_limits_or(own, configured);
    if (limits.low_bpm > 0)
        printf("Too low:  under %g/min (%s)\n", limits.low_bpm, origin_of(own.low_bpm));
    else
        printf("Too low:  never (%s)\n", origin_of(own.low_bpm));
    printf("Too high: %g/min or more (%s)\n", limits.high_bpm, origin_of(own.high_bpm));
}

static bool show(const struct config *config, struct error *error)
{
    AUTO(store_close) struct store *store = store_open_read_only(config->storage.database, error);
    if (!store)
        return false;
    struct rate_limits own = store_limits(store, (struct rate_limits){NAN, NAN});
    if (store_failure(store, error) != STORE_OK)
        return false;
    print_limits(own, config->trend.limits);
    return client_check_saved(config, error);
}

/* It takes the request. */
static bool set(const struct config *config, json_t *request, struct error *error)
{
    json_auto_t *reply = client_ask(config, request, error);
    if (reply)
        print_limits((struct rate_limits){json_get_number(reply, "low_bpm"),
                                          json_get_number(reply, "high_bpm")},
                     config->trend.limits);
    return reply != NULL;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *config_path = NULL;
    struct action_author author = action_default_author();
    struct rate_limits limits = {NAN, NAN};
    bool reset = false;
    const struct cli_option options[] = {
        {"low", "RATE", "alert under this rate; 0 for never", .number = &limits.low_bpm, .min = 0,
         .max = MAX_LOW_LIMIT_BPM},
        {"high", "RATE", "alert at this rate or more", .number = &limits.high_bpm,
         .min = MIN_HIGH_LIMIT_BPM, .max = MAX_HIGH_LIMIT_BPM},
        {"reset", .help = "go back to the config's limits", .flag = &reset},
        AUTHOR_OPTIONS(&author),
        CONFIG_OPTION(&config_path),
        {0},
    };
    if (!options_parse(&limits_command, options, argc, argv, NULL, error) ||
        !action_check_author(&author, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(config_path, error);
    if (!config)
        return STATUS_FAILED;
    if (!reset && isnan(limits.low_bpm) && isnan(limits.high_bpm))
        return status_of(show(config, error));
    json_t *request = action_request(&limits_command, &author);
    json_put(request, "low_bpm", json_measure(limits.low_bpm, 1));
    json_put(request, "high_bpm", json_measure(limits.high_bpm, 1));
    json_put(request, "reset", json_boolean(reset));
    return status_of(set(config, request, error));
}

const struct command limits_command = {
    .name = "limits",
    .summary = "Show or set the rates that always alert for this patient",
    .run = run,
};
