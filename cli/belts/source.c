#include "cli/belts/source.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "recording/belts_channels.h"
#include "sim/belts.h"

enum {
    SIMULATED_HZ = 50,
    SIMULATED_TURN_S = 180,
};

struct belts_source belts_source_new(void)
{
    return (struct belts_source){
        .settings = belts_settings_defaults(), .posture = POSTURE_NOT_GIVEN, .seed = 1};
}

static bool parse_levels(const char *text, double *levels)
{
    char copy[256];
    if (!text_copy(copy, sizeof copy, text))
        return false;
    char *rest = copy;
    for (int i = 0; i < POSTURES; i++) {
        if (!rest || !text_to_number(strsep(&rest, ","), &levels[i]))
            return false;
        for (int earlier = 0; earlier < i; earlier++)
            if (levels[earlier] == levels[i])
                return false;
    }
    return !rest;
}

static void open_simulator(struct belts_source *source)
{
    struct simulator_settings simulator = simulator_settings_defaults();
    simulator.seed = source->seed;
    simulator.rate_hz = SIMULATED_HZ;
    simulator.days = (double)POSTURES * SIMULATED_TURN_S / DAY_S;
    struct belts_simulator_settings body = belts_simulator_settings_defaults();
    body.turn_s = source->posture == POSTURE_NOT_GIVEN ? SIMULATED_TURN_S : 0;
    source->input.source = belts_simulator_open(&simulator, &body);
    source->name = "simulation";
    source->rate_hz = SIMULATED_HZ;
    source->has_posture = source->posture == POSTURE_NOT_GIVEN;
}

static bool open_file(struct belts_source *source, const char *path, bool with_flow,
                      struct error *error)
{
    if (!input_open(&source->input, path, &source->input_options, error) ||
        !input_select(&source->input, belts_roles(with_flow), error))
        return false;
    source->name = recording_info(source->input.recording)->name;
    belts_adopt_posture_words(source->input.recording, &source->settings);
    source->rate_hz = source->input.source->rate_hz;
    source->has_posture = source->posture == POSTURE_NOT_GIVEN &&
                          recording_selected(source->input.recording, BELTS_POSTURE);
    if (belts_check_rate(source->rate_hz, error))
        return true;
    if (strcmp(recording_info(source->input.recording)->format, "CSV") == 0)
        text_append(error->text, sizeof error->text, "; check --time-unit or --sample-rate");
    return FAIL_AT(error, "%s", source->name);
}

enum status belts_source_open(struct belts_source *source, const struct operands *operands,
                              bool with_flow, struct error *error)
{
    if (source->simulate == (operands->count > 0))
        return USAGE(error, "give one FILE, or --simulate");
    if (source->posture_levels &&
        !parse_levels(source->posture_levels, source->settings.posture_levels))
        return USAGE(error, "--posture-levels takes four different numbers, such as 0,1,2,3");
    if (source->posture != POSTURE_NOT_GIVEN)
        source->settings.posture = source->posture;
    if (!source->simulate)
        return status_of(open_file(source, operands->words[0], with_flow, error));
    open_simulator(source);
    return STATUS_OK;
}

const char *belts_source_calibration_file(const struct belts_source *source)
{
    return source->calibration_file ? source->calibration_file : source->settings.calibration_file;
}
