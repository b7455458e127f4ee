/* breathctl ventilator: the trigger, against a simulated infant or a test lung. */
#include <math.h>

#include "base/civil.h"
#include "cli/client.h"
#include "cli/ventilator/display.h"
#include "cli/ventilator/keys.h"
#include "cli/ventilator/loop.h"
#include "cli/ventilator/summary.h"

/* A simulation that nobody watches runs flat out, so it needs an end. */
static const double UNWATCHED_S = MINUTE_S;

struct ventilator_request {
    struct ventilator_settings settings;
    struct infant_settings infant;
    struct rig_options rig;
    bool live, no_patient;
    const char *config, *plot;
    double oxygen_percent, duration_s;
    int format, seed;
};

static bool parse(struct ventilator_request *request, int argc, char **argv, struct error *error)
{
    struct ventilator_settings *settings = &request->settings;
    /* clang-format off */
    const struct cli_option options[] = {
        {"ti", "SECONDS", "inspiration time (default: 0.3)",
         .number = &settings->inspiration_s, INSPIRATION_RANGE},
        {"te", "SECONDS", "expiration time, before a backup breath (default: 2.2)",
         .number = &settings->expiration_s, EXPIRATION_RANGE},
        {"wait", "SECONDS", "gamma, the time left for breathing out (default: 0.2)",
         .number = &settings->wait_s, .min = 0.2, .max = 0.25},
        {"learn", "SECONDS", "alpha, the time for learning the leak (default: 0.2)",
         .number = &settings->learn_s, .min = 0.2, .max = 0.25},
        {"threshold", "L/MIN", "flow above the leak that triggers (default: 0.2)",
         .number = &settings->threshold_l_min, THRESHOLD_RANGE},
        {"unsynchronised", .help = "cycle on Ti and Te alone", .flag = &settings->unsynchronised},
        {"raw-flow", .help = "ignore the leak, to compare", .flag = &settings->raw_flow},
        {"oxygen", "PERCENT", "as set on the blender; only shown (default: 21)",
         .number = &request->oxygen_percent, OXYGEN_RANGE},
        {"high-pressure", "CMH2O", "alarm and release the valve here (default: 30)",
         .number = &settings->high_pressure_cmh2o, .min = 10, .max = 60},
        {"low-pressure", "CMH2O", "a lower PIP is a disconnection (default: 8)",
         .number = &settings->low_pressure_cmh2o, .min = 1, .max = 30},
        {"apnea-time", "SECONDS", "alarm after this long without an effort (default: 15)",
         .number = &settings->apnea_s, .min = 2, .max = 120},
        {"duration", "SECONDS", "stop after this long",
         .number = &request->duration_s, .min = 1, .max = DAY_S},
        {"live", .help = "use real sensors and a real valve, on a test lung", .flag = &request->live},
        {"no-patient-connected", .help = "confirm that; --live needs it",
         .flag = &request->no_patient},
        {"config", "FILE", "with the sensor and modbus settings, for --live",
         .text = &request->config},
        RIG_OPTIONS(&request->rig, "turns the valve on"),
        {"infant-rate", "BPM", "the simulated infant's own rate (default: 50)",
         .number = &request->infant.rate_bpm, INFANT_RATE_RANGE},
        {"leak", "PERCENT", "the simulated leak (default: 40)",
         .number = &request->infant.leak_percent, LEAK_RANGE},
        {"pip", "CMH2O", "the simulated supply's pressure (default: 18)",
         .number = &request->infant.pip_cmh2o, PIP_RANGE},
        {"seed", "NUMBER", "of the simulation (default: 1)",
         .integer = &request->seed, .min = 0, .max = INT32_MAX},
        {"plot", "FILE", "also draw the last seconds, as HTML or as .svg", .text = &request->plot},
        FORMAT_OPTION(&request->format),
        {0},
    };
    /* clang-format on */
    return options_parse(&ventilator_command, options, argc, argv, NULL, error);
}

static bool check(const struct ventilator_request *request, struct error *error)
{
    if (request->settings.low_pressure_cmh2o >= request->settings.high_pressure_cmh2o)
        return FAIL(error, "--low-pressure must be under --high-pressure");
    if (!request->live && (request->rig.coil >= 0 || request->config))
        return FAIL(error,
                    "--coil and --config are for --live; without it the infant is simulated");
    if (request->live && !request->no_patient)
        return FAIL(error, "this is for a test lung only, and must never ventilate a person; "
                           "confirm that with --no-patient-connected");
    if (request->live && request->rig.coil < 0)
        return FAIL(error, "--live needs the valve's --coil");
    return true;
}

static bool open_test_lung(struct session *session, const struct ventilator_request *request,
                           struct error *error)
{
    AUTO(free) struct config *config = client_exact_config(request->config, error);
    if (!config)
        return false;
    if (config->sensor.rate_hz < VENTILATOR_MIN_RATE_HZ)
        return FAIL(error, "%s: the trigger needs a sensor rate_hz of %d or more", config->path,
                    VENTILATOR_MIN_RATE_HZ);
    return rig_open(&session->rig, config, RIG_CHANNELS, &request->rig, error);
}

static void open_infant(struct session *session, const struct ventilator_request *request)
{
    struct infant_settings settings = request->infant;
    settings.seed = request->seed;
    settings.idle_s = RIG_ZERO_S;
    infant_init(&session->infant, &settings);
    rig_simulate(&session->rig, &session->infant.source, &session->infant.valve_on,
                 session->live_view);
    if (!session->live_view && isinf(session->duration_s))
        session->duration_s = UNWATCHED_S;
}

static bool ventilate(struct session *session, const struct ventilator_request *request,
                      struct error *error)
{
    if (session->simulated)
        open_infant(session, request);
    else if (!open_test_lung(session, request, error))
        return false;
    if (request->live || session->live_view)
        console_init(&session->console);
    ventilator_init(&session->ventilator, &request->settings, session->rig.source->rate_hz);
    return session_run(session, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct ventilator_request request = {
        .settings = ventilator_defaults(),
        .infant = infant_defaults(),
        .rig.coil = -1,
        .oxygen_percent = 21,
        .duration_s = INFINITY,
        .seed = 1,
    };
    if (!parse(&request, argc, argv, error) || !check(&request, error))
        return STATUS_USAGE;
    struct session session = {
        .oxygen_percent = request.oxygen_percent,
        .duration_s = request.duration_s,
        .simulated = !request.live,
        .format = request.format,
        .live_view = request.format == FORMAT_TEXT && isatty(STDOUT_FILENO),
    };
    bool ran = ventilate(&session, &request, error);
    bool released = rig_close(&session.rig, error);
    console_finish(&session.console);
    if (!session.curves.count)
        return status_of(ran && released);
    display_finish(&session);
    ventilator_summary_print(&session);
    return status_of(ran && released &&
                     (!request.plot || ventilator_summary_plot(&session, request.plot, error)));
}

const struct command ventilator_command = {
    .name = "ventilator",
    .summary = "Try a flow trigger on a simulated infant or a test lung; bench only",
    .run = run,
};
