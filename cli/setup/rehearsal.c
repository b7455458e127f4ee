#include "cli/setup/rehearsal.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/setup/dialog.h"

static const char PRESSURE_AT[] = "1-0048", FLOW_AT[] = "1-0049", WIRED[] = "voltage0";
/* These follow from the data sheets. */
static const double REST_MV = 1650, MV_PER_PA = 2.64, NO_FLOW_MV = 600, MV_PER_L_MIN = 240;
static const double OPEN_INPUT_MV = 590;

struct rehearsed_source {
    struct source source;
    struct source *simulator;
    const struct sensor_settings *settings;
};

bool rehearsal_begin(struct setup_session *session, struct error *error)
{
    struct setup_flags *flags = &session->flags;
    session->simulated = simulator_settings_defaults();
    session->simulated.flow_sensor.fitted = true;
    if (strcmp(flags->config, CONFIG_DEFAULT_PATH) != 0) {
        AUTO(free) struct config *config = client_exact_config(flags->config, error);
        if (!config)
            return false;
        if (config->source == SOURCE_SIMULATOR)
            session->simulated = config->simulator;
    }
    bool has_flow = session->simulated.flow_sensor.fitted;
    if (flags->batch) {
        flags->range = flags->range ? flags->range : REHEARSED_RANGE;
        flags->output = flags->output ? flags->output : REHEARSED_OUTPUT;
        if (has_flow && !flags->flow_curve)
            flags->flow_curve = REHEARSED_CURVE;
    }
    dialog_say("This is a REHEARSAL in a simulated home. Nothing is written, stored or sent. What "
               "you are asked to do to the machine, the tube and the patient is done for you.");
    dialog_say("The sensor's data sheet says %s, and %s.", REHEARSED_RANGE, REHEARSED_OUTPUT);
    if (has_flow)
        dialog_say("The flow sensor's says %s. The machine's flow meter shows %g L/min.",
                   REHEARSED_CURVE, session->simulated.machine.flow_l_min);
    return session_load(session, error);
}

void rehearsal_end(const struct setup_session *session)
{
    dialog_heading("6 and 7 of 7: left out of a rehearsal");
    dialog_say("They name the patient and the receiver, start breathd and send a test alert. The "
               "config would get these lines:");
    printf("\n%s", session->file.bytes);
}

static double input_mv(const char *device, const char *channel, double pa, double l_min)
{
    if (strcmp(channel, WIRED) != 0)
        return OPEN_INPUT_MV;
    return strcmp(device, PRESSURE_AT) == 0 ? REST_MV + MV_PER_PA * pa
                                            : NO_FLOW_MV + MV_PER_L_MIN * l_min;
}

void rehearsal_survey(const struct setup_session *session, struct survey *survey)
{
    survey->count = session->simulated.flow_sensor.fitted ? 4 : 2;
    for (size_t i = 0; i < survey->count; i++) {
        struct surveyed_channel *input = &survey->channels[i];
        *input = (struct surveyed_channel){.name = "ads1015", .unit = "mV", .buffered = true};
        snprintf(input->id, sizeof input->id, "iio:device%zu", i / 2);
        snprintf(input->channel, sizeof input->channel, "voltage%zu", i % 2);
        text_copy(input->address, sizeof input->address, i / 2 == 0 ? PRESSURE_AT : FLOW_AT);
        text_copy(input->device, sizeof input->device, input->address);
        input->reading = input_mv(input->device, input->channel, 0, 0);
    }
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    const struct rehearsed_source *home = (struct rehearsed_source *)source;
    const struct channel_settings *signal = &home->settings->channels[ROLE_SIGNAL];
    const struct channel_settings *flow = &home->settings->channels[ROLE_OXYGEN_FLOW];
    if (source_read(home->simulator, block, error) != SOURCE_BLOCK) {
        error_set(error, "the simulation is over");
        return SOURCE_FAILED;
    }
    for (size_t i = 0; i < block->count; i++) {
        double pa = block->samples[OXYGEN_PRESSURE][i];
        double l_min = home->simulator->channels > OXYGEN_FLOW ? block->samples[OXYGEN_FLOW][i] : 0;
        block->samples[OXYGEN_PRESSURE][i] = (float)channel_measurement(
            signal, input_mv(signal->device, signal->channel, pa, l_min));
        block->samples[OXYGEN_FLOW][i] =
            (float)channel_measurement(flow, input_mv(flow->device, flow->channel, pa, l_min));
    }
    return SOURCE_BLOCK;
}

static void close_home(struct source *source)
{
    source_close(rehearsal_simulator(source));
    free(source);
}

struct source *rehearsal_open(const struct setup_session *session, enum wearing wearing)
{
    struct simulator_settings settings = session->simulated;
    settings.rate_hz = session->config.sensor.rate_hz;
    settings.days = 1;
    settings.wearing = wearing;
    struct rehearsed_source *home = memory_new(1, sizeof *home);
    *home = (struct rehearsed_source){
        .source = {read_block, close_home, settings.rate_hz,
                   session_has_flow(session) ? OXYGEN_CHANNELS : 1, .fd = -1},
        .simulator = oxygen_simulator_open(&settings),
        .settings = &session->config.sensor,
    };
    return &home->source;
}

struct source *rehearsal_simulator(const struct source *source)
{
    return ((const struct rehearsed_source *)source)->simulator;
}
