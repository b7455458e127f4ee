#include "cli/ventilator/keys.h"

#include <ctype.h>

#include "base/stats.h"

const char KEYS_HELP[] = "i/I Ti  e/E Te  t/T threshold  o/O oxygen  s sync  m manual  q quit";
const char SIMULATOR_KEYS_HELP[] = "l/L leak  r/R rate  p/P PIP  a apnea  d disconnect";

/* The small letter lowers the value, and the capital raises it. */
struct dial {
    char key;
    double *value;
    double step, min, max;
};

static bool turn_dial(const struct dial *dials, size_t count, int key)
{
    for (const struct dial *dial = dials; dial < dials + count; dial++) {
        if (tolower(key) == dial->key) {
            double turned = *dial->value + (isupper(key) ? dial->step : -dial->step);
            *dial->value = stats_clamp(turned, dial->min, dial->max);
            return true;
        }
    }
    return false;
}

static bool change_ventilator(struct session *session, int key)
{
    struct ventilator_settings *settings = &session->ventilator.settings;
    const struct dial dials[] = {
        {'i', &settings->inspiration_s, 0.05, INSPIRATION_RANGE},
        {'e', &settings->expiration_s, 0.1, EXPIRATION_RANGE},
        {'t', &settings->threshold_l_min, 0.05, THRESHOLD_RANGE},
        {'o', &session->oxygen_percent, 1, OXYGEN_RANGE},
    };
    if (key != 's')
        return turn_dial(dials, COUNT_OF(dials), key);
    settings->unsynchronised = !settings->unsynchronised;
    return true;
}

static bool change_infant(struct session *session, int key)
{
    struct infant_settings *infant = &session->infant.settings;
    const struct dial dials[] = {
        {'l', &infant->leak_percent, 10, LEAK_RANGE},
        {'r', &infant->rate_bpm, 5, INFANT_RATE_RANGE},
        {'p', &infant->pip_cmh2o, 2, PIP_RANGE},
    };
    if (key == 'a')
        infant->apnea = !infant->apnea;
    else if (key == 'd')
        infant->disconnected = !infant->disconnected;
    else
        return turn_dial(dials, COUNT_OF(dials), key);
    return true;
}

bool keys_press(struct session *session, int key)
{
    if (key == 'q')
        session->quit = true;
    else if (key == 'm')
        session->ventilator.trigger.manual_wanted = true;
    else
        return change_ventilator(session, key) ||
               (session->simulated && change_infant(session, key));
    return false;
}
