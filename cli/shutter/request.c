#include "cli/shutter/request.h"

#include <math.h>

#include "cli/client.h"
#include "cli/output.h"
#include "cli/table.h"

/* Options that are settled once all are known. NAN and -1 are "not given". */
struct choices {
    struct shutter_tube tube;
    bool reference_tube, one_sensor, no_save;
    int rule;
};

static bool read_options(struct shutter_request *request, struct choices *choices,
                         const struct command *command, int argc, char **argv, struct error *error)
{
    struct guide_plan *plan = &request->plan;
    /* clang-format off */
    const struct cli_option options[] = {
        {"tube-resistance", "R", "of the tube itself, in Pa s/L",
         .number = &choices->tube.resistance_pa_s_l, .min = 0, .max = 500},
        {"tube-growth", "K", "makes that R + K * flow",
         .number = &choices->tube.growth_pa_s2_l2, .min = 0, .max = 200},
        {"reference-tube", .help = "the same as R 4.6 and K 15", .flag = &choices->reference_tube},
        {"one-sensor", .help = "pressure alone, which reads -A * flow^2 once open",
         .flag = &choices->one_sensor},
        {"suction", "A", "for --one-sensor, in Pa/(L/s)^2 (default: 17.4)",
         .number = &choices->tube.suction_pa_s2_l2, .min = 0.1, .max = 1000},
        {"child", .help = "reject above 800 Pa, not 1600", .flag = &plan->settings.child},
        {"opening-pressure", "PA", "at which the shutter opens, or was set to",
         .number = &plan->settings.opening_pa, .min = 500, .max = 2000},
        {"live", .help = "guide a person through a test on the sensors", .flag = &request->live},
        {"simulate", .help = "the same, with a simulated person", .flag = &request->simulate},
        {"rule", .help = "when to open (default: pressure; manual with no coil)",
         .choice = &choices->rule, .choices = shutter_rule_names},
        {"trials", "N", "accepted trials to collect (default: 5)",
         .integer = &plan->wanted, .min = 1, .max = 20},
        {"rest", "SECONDS", "between trials (default: 5)",
         .number = &plan->rest_s, .min = 0, .max = 120},
        RIG_OPTIONS(&request->rig, "holds the shutter closed"),
        CONFIG_OPTION(&request->config),
        {"compare", .help = "with the patient's earlier tests", .flag = &request->compare},
        {"save", .help = "compare, store and send; --live does by default", .flag = &request->save},
        {"no-save", .help = "do not, as when trying the instrument out", .flag = &choices->no_save},
        {"plot", "FILE", "also draw the trials, as HTML or as .svg", .text = &request->plot},
        FORMAT_OPTION(&request->format),
        INPUT_OPTIONS(&request->input),
        {0},
    };
    /* clang-format on */
    return options_parse(command, options, argc, argv, &request->files, error);
}

static double given_or(double given, double usual)
{
    return isnan(given) ? usual : given;
}

static bool settle_tube(struct shutter_request *request, const struct choices *choices,
                        struct error *error)
{
    const struct shutter_tube *given = &choices->tube;
    const struct shutter_tube *reference = &shutter_reference_tube;
    bool has_resistance = !isnan(given->resistance_pa_s_l);
    if (has_resistance && choices->reference_tube)
        return FAIL(error, "give --tube-resistance or --reference-tube, not both");
    if (!has_resistance && !choices->reference_tube && !request->simulate)
        return FAIL(error,
                    "give the tube's own resistance: --tube-resistance R, or --reference-tube");
    if (!isnan(given->suction_pa_s2_l2) && !choices->one_sensor)
        return FAIL(error, "--suction is for --one-sensor");
    request->plan.settings.tube = (struct shutter_tube){
        given_or(given->resistance_pa_s_l, reference->resistance_pa_s_l),
        given_or(given->growth_pa_s2_l2, has_resistance ? 0 : reference->growth_pa_s2_l2),
        given_or(given->suction_pa_s2_l2, choices->one_sensor ? reference->suction_pa_s2_l2 : 0),
    };
    return true;
}

static bool settle_rule(struct shutter_request *request, const struct choices *choices,
                        struct error *error)
{
    struct guide_plan *plan = &request->plan;
    bool driven = request->simulate || request->rig.coil >= 0;
    plan->rule = choices->rule >= 0 ? choices->rule
                 : driven           ? SHUTTER_AT_PRESSURE
                                    : SHUTTER_BY_HAND;
    plan->adapt = plan->rule == SHUTTER_AT_PRESSURE && plan->settings.opening_pa == 0;
    if (request->rig.coil >= 0 && !request->live)
        return FAIL(error, "--coil is for --live");
    if (request->live && !driven && plan->rule != SHUTTER_BY_HAND)
        return FAIL(error, "--rule %s needs the shutter's --coil", shutter_rule_names[plan->rule]);
    return true;
}

static bool settle_saving(struct shutter_request *request, const struct choices *choices,
                          struct error *error)
{
    if (request->save && choices->no_save)
        return FAIL(error, "give --save or --no-save, not both");
    if (request->save && request->simulate)
        return FAIL(error, "a simulated test is never stored as the patient's");
    request->save |= request->live && !choices->no_save;
    request->compare |= request->save;
    return true;
}

bool shutter_request_parse(struct shutter_request *request, const struct command *command, int argc,
                           char **argv, struct error *error)
{
    *request = (struct shutter_request){
        .files.max = MAX_TRIALS,
        .plan = {.wanted = 5, .rest_s = 5},
        .rig.coil = -1,
    };
    struct choices choices = {.tube = {NAN, NAN, NAN}, .rule = -1};
    if (!read_options(request, &choices, command, argc, argv, error))
        return false;
    if ((request->files.count > 0) + request->live + request->simulate != 1)
        return FAIL(error, "give either FILE..., --live or --simulate");
    return settle_tube(request, &choices, error) && settle_rule(request, &choices, error) &&
           settle_saving(request, &choices, error) &&
           overwrite_check(request->plot, &request->files, error);
}
