#include "recording/belts_channels.h"

/* A logger's clock can run a little slow or fast. */
static const double RATE_MARGIN = 1.02;

static const struct channel_word posture_words[] = {
    {"supine", POSTURE_BACK},
    {"back", POSTURE_BACK},
    {"s", POSTURE_BACK},
    {"prone", POSTURE_FRONT},
    {"front", POSTURE_FRONT},
    {"p", POSTURE_FRONT},
    {"stomach", POSTURE_FRONT},
    {"left", POSTURE_LEFT},
    {"l", POSTURE_LEFT},
    {"left side", POSTURE_LEFT},
    {"left lateral", POSTURE_LEFT},
    {"right", POSTURE_RIGHT},
    {"r", POSTURE_RIGHT},
    {"right side", POSTURE_RIGHT},
    {"right lateral", POSTURE_RIGHT},
    {0},
};

void belts_adopt_posture_words(const struct recording *recording, struct belts_settings *settings)
{
    const struct recording_channel *channel = recording_selected(recording, BELTS_POSTURE);
    for (int posture = 0; channel && channel->has_words && posture < POSTURES; posture++)
        settings->posture_levels[posture] = posture;
}

const struct channel_role *belts_roles(bool with_flow)
{
    static const char *const thorax[] = {"thoracic", "thor",    "tho", "chest",
                                         "rib cage", "ribcage", "rc",  NULL};
    static const char *const abdomen[] = {"abdominal", "abdo", "abdm", "abd", "ab", NULL};
    static const char *const posture[] = {"position", "pos", NULL};
    static const char *const flow[] = {"pneumotach", "airflow", NULL};
    static const struct channel_role roles[][BLOCK_MAX_CHANNELS + 1] = {
        {{"thorax", thorax},
         {"abdomen", abdomen},
         {"posture", posture, .optional = true, .words = posture_words}},
        {{"thorax", thorax},
         {"abdomen", abdomen},
         {"posture", posture, .optional = true, .words = posture_words},
         {"flow", flow, "L/s"}},
    };
    return roles[with_flow];
}

bool belts_check_rate(double rate_hz, struct error *error)
{
    if (rate_hz * RATE_MARGIN >= BELTS_MIN_SAMPLE_RATE_HZ &&
        rate_hz / RATE_MARGIN <= BELTS_MAX_SAMPLE_RATE_HZ)
        return true;
    return FAIL(error, "%g samples a second, where belts need %d to %d", rate_hz,
                BELTS_MIN_SAMPLE_RATE_HZ, BELTS_MAX_SAMPLE_RATE_HZ);
}
