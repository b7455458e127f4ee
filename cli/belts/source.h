/* What `belts` and `calibrate belts` share: their options, and a recording or the simulator. */
#pragma once

#include "base/settings/belts.h"
#include "cli/input.h"

enum {
    POSTURE_NOT_GIVEN = -1,
};

struct belts_source {
    /* From the options. */
    struct input_options input_options;
    struct belts_settings settings;
    const char *calibration_file, *posture_levels;
    int posture, seed;
    bool simulate;

    /* Once open. */
    const char *name;
    double rate_hz;
    bool has_posture;
    struct input input; /* release it with input_finish() */
};

/* clang-format off */
#define BELTS_SOURCE_OPTIONS(source) \
    {"calibration", "FILE", "the calibration (default: /var/lib/breathd/belts-calibration)", \
     .text = &(source)->calibration_file}, \
    {"ratio", "RATIO", "thorax over abdomen coefficient, where not measured (default: 2)", \
     .number = &(source)->settings.ratio, .min = 0.1, .max = 10}, \
    {"posture", .help = "throughout (default: by the posture channel, else back)", \
     .choice = &(source)->posture, .choices = posture_names}, \
    {"posture-levels", "B,F,L,R", "what the posture channel reads in each (default: 0,1,2,3)", \
     .text = &(source)->posture_levels}, \
    {"simulate", .help = "read a simulated patient, in place of a file", \
     .flag = &(source)->simulate}, \
    {"seed", "NUMBER", "of the simulation (default: 1)", .integer = &(source)->seed, .max = 1e9}, \
    INPUT_OPTIONS(&(source)->input_options)
/* clang-format on */

struct belts_source belts_source_new(void);

/* After parsing. With `with_flow`, a flow meter's channel is needed too. */
enum status belts_source_open(struct belts_source *source, const struct operands *operands,
                              bool with_flow, struct error *error);

/* The one given, else the daemon's. */
const char *belts_source_calibration_file(const struct belts_source *source);
