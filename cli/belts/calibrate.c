/* breathctl calibrate belts: finds each belt's litres per reading, and keeps them by posture. */
#include <math.h>

#include "cli/belts/source.h"
#include "cli/table.h"
#include "dsp/belts/fit.h"
#include "recording/belts_calibration.h"

enum {
    METHOD_NOT_GIVEN = -1,
    DIGITS = 5, /* of the smaller coefficient */
};

struct calibration_run {
    struct belts_source source;
    int format, method;
    double volume_l, chamber_radius_mm, chamber_travel_mm;
    bool dry_run;
    struct belts_fit_result results[POSTURES]; /* uncalibrated where there is none */
};

static void calibration_run_finish(struct calibration_run *work)
{
    input_finish(&work->source.input);
}

static void note(enum posture posture, const char *text)
{
    fprintf(stderr, "breathctl calibrate belts: %s: %s\n", posture_names[posture], text);
}

static void advise(enum posture posture, const struct belts_fit_result *result)
{
    if (result->too_alike)
        note(posture,
             "the belts moved too much alike to separate K1 from K2, so the fixed ratio is "
             "used; for both, record breaths with the chest alone, then the belly alone");
    if (result->flow_reversed)
        note(posture,
             "the flow falls as the belts rise, and is taken as positive when breathing out");
}

/* One good posture is enough: a turn from one to another may pass briefly through a third. */
static bool solve(struct calibration_run *work, const struct belts_fit *fit, struct error *error)
{
    int seen = 0, solved = 0;
    for (enum posture posture = 0; posture < POSTURES; posture++)
        seen += belts_fit_saw(fit, posture);
    for (enum posture posture = 0; posture < POSTURES; posture++) {
        struct belts_fit_result result;
        if (!belts_fit_saw(fit, posture))
            continue;
        if (belts_fit_solve(fit, posture, &result, error)) {
            work->results[posture] = result;
            advise(posture, &result);
            solved++;
        } else if (seen > 1) {
            note(posture, error->text);
        }
    }
    if (seen != 1)
        error_set(error, "no posture could be calibrated");
    return solved > 0 || FAIL_AT(error, "%s", work->source.name);
}

static bool measure(struct calibration_run *work, struct error *error)
{
    const struct belts_fit_request request = {work->method, work->volume_l, work->source.rate_hz,
                                              work->source.has_posture};
    AUTO(belts_fit_free) struct belts_fit *fit = belts_fit_new(&work->source.settings, &request);
    struct block block;
    enum source_result result;
    while ((result = input_read(&work->source.input, &block, error)) == SOURCE_BLOCK) {
        if (block.clipped)
            return FAIL(error, "%s: a channel is clipped near %.0f s; lower its gain",
                        work->source.name, block.start_s);
        belts_fit_feed(fit, &block);
    }
    belts_fit_finish(fit);
    return result == SOURCE_END && solve(work, fit, error);
}

static void print_results(const struct calibration_run *work)
{
    double smallest = 1;
    for (const struct belts_fit_result *at = work->results; at < work->results + POSTURES; at++)
        if (at->coefficients.method != BELTS_UNCALIBRATED)
            smallest = fmin(smallest, fmin(at->coefficients.k_abdomen, at->coefficients.k_thorax));
    int decimals = (int)fmin(15, DIGITS - 1 - floor(log10(smallest)));
    const struct column columns[] = {
        {"posture", .width = -7},
        {"method", .width = -13},
        {"k_abdomen", decimals, decimals + 2},
        {"k_thorax", decimals, decimals + 2},
        {"error_percent", 1},
        {0},
    };
    struct table table;
    table_init(&table, work->format, columns);
    for (enum posture posture = 0; posture < POSTURES; posture++) {
        const struct belts_coefficients *k = &work->results[posture].coefficients;
        if (k->method == BELTS_UNCALIBRATED)
            continue;
        table_text(&table, posture_names[posture]);
        table_text(&table, belts_method_names[k->method]);
        table_number(&table, k->k_abdomen);
        table_number(&table, k->k_thorax);
        table_number(&table, work->results[posture].error_percent);
    }
    table_finish(&table);
}

static bool save(const struct calibration_run *work, struct error *error)
{
    const char *path = belts_source_calibration_file(&work->source);
    struct belts_calibration calibration;
    if (!belts_calibration_read(path, &calibration, error))
        return FAIL_AT(error, "not saved");
    for (enum posture posture = 0; posture < POSTURES; posture++)
        if (work->results[posture].coefficients.method != BELTS_UNCALIBRATED)
            calibration.postures[posture] = work->results[posture].coefficients;
    if (!belts_calibration_write(path, &calibration, error))
        return FAIL_AT(error, "not saved");
    fflush(stdout);
    fprintf(stderr, "Saved in %s\n", path);
    return true;
}

static bool settle_method(struct calibration_run *work, struct error *error)
{
    bool has_chamber = work->chamber_radius_mm > 0;
    if (has_chamber != (work->chamber_travel_mm > 0))
        return FAIL(error, "--chamber-radius and --chamber-travel go together");
    if (has_chamber && work->volume_l > 0)
        return FAIL(error, "give --volume or a chamber, not both");
    if (has_chamber)
        work->volume_l = belts_chamber_volume_l(work->chamber_radius_mm, work->chamber_travel_mm);
    if (work->method == METHOD_NOT_GIVEN)
        work->method = work->volume_l > 0 ? BELTS_KNOWN_VOLUME : BELTS_LEAST_SQUARES;
    else
        work->method += BELTS_LEAST_SQUARES; /* the choices start there */
    if ((work->method == BELTS_KNOWN_VOLUME) != (work->volume_l > 0))
        return FAIL(error, "--method known-volume, and no other, takes --volume or a chamber");
    if (work->source.simulate && !work->source.calibration_file && !work->dry_run)
        return FAIL(error, "--simulate needs --calibration or --dry-run, to spare the real one");
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    CLEANUP(calibration_run_finish)
    struct calibration_run work = {.source = belts_source_new(), .method = METHOD_NOT_GIVEN};
    const struct cli_option options[] = {
        {"method", .help = "(default: known-volume if one is given, else least-squares)",
         .choice = &work.method, .choices = belts_method_names + BELTS_LEAST_SQUARES},
        {"volume", "LITRES", "of every breath, from a syringe or a bag", .number = &work.volume_l,
         .min = 0.001, .max = 10},
        {"chamber-radius", "MM", "of a membrane chamber, in place of --volume",
         .number = &work.chamber_radius_mm, .min = 1, .max = 500},
        {"chamber-travel", "MM", "how far the membrane's centre moves",
         .number = &work.chamber_travel_mm, .min = 0.1, .max = 500},
        {"dry-run", .help = "print the coefficients, and save nothing", .flag = &work.dry_run},
        FORMAT_OPTION(&work.format),
        BELTS_SOURCE_OPTIONS(&work.source),
        {0},
    };
    struct operands operands = {.max = 1};
    if (!options_parse(&calibrate_belts_command, options, argc, argv, &operands, error) ||
        !settle_method(&work, error))
        return STATUS_USAGE;
    enum status status =
        belts_source_open(&work.source, &operands, work.method != BELTS_KNOWN_VOLUME, error);
    if (status != STATUS_OK)
        return status;
    if (!measure(&work, error))
        return STATUS_FAILED;
    print_results(&work);
    return status_of(work.dry_run || save(&work, error));
}

const struct command calibrate_belts_command = {
    .name = "calibrate belts",
    .arguments = "FILE",
    .summary = "Turn the belts' readings into litres, for each posture",
    .run = run,
};
