#include "recording/belts_channels.h"

/* A logger's clock can run a little slow or fast. */
static const double RATE_MARGIN = 1.02;

const struct channel_role *belts_roles(bool with_flow)
{
    static const char *const thorax[] = {"thoracic", "thor",    "tho", "chest",
                                         "rib cage", "ribcage", "rc",  NULL};
    static const char *const abdomen[] = {"abdominal", "abdo", "abdm", "abd", "ab", NULL};
    static const char *const posture[] = {"position", NULL};
    static const char *const flow[] = {"pneumotach", "airflow", NULL};
    static const struct channel_role roles[][BLOCK_MAX_CHANNELS + 1] = {
        {{"thorax", thorax}, {"abdomen", abdomen}, {"posture", posture, .optional = true}},
        {{"thorax", thorax},
         {"abdomen", abdomen},
         {"posture", posture, .optional = true},
         {"flow", flow, "L/s"}},
    };
    return roles[with_flow];
}

bool belts_check_rate(double rate_hz, struct error *error)
{
    if (rate_hz * RATE_MARGIN >= BELTS_MIN_SAMPLE_RATE_HZ &&
        rate_hz / RATE_MARGIN <= BELTS_MAX_SAMPLE_RATE_HZ)
        return true;
    return FAIL(error, "%g samples a second, where belts need %d to %d; is the time unit right?",
                rate_hz, BELTS_MIN_SAMPLE_RATE_HZ, BELTS_MAX_SAMPLE_RATE_HZ);
}
