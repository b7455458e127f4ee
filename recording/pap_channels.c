#include "recording/pap_channels.h"

#include <string.h>

#include "recording/label.h"

const char *const pap_upstream_labels[] = {"pu", "inlet", NULL};
const char *const pap_throat_labels[] = {"pt", NULL};
const char *const pap_drop_labels[] = {"drop", "dp", "delta p", NULL};
const char *const pap_flow_labels[] = {"total flow", "flow", "flow rate", "airflow", "qt", NULL};
static const char *const ambient_labels[] = {"pa", "atmospheric", "barometer", NULL};
static const char *const mask_labels[] = {"mask pressure", "mask pres", "pressure", "press",
                                          "pmask",         "paw",       "cpap",     NULL};
static const char *const patient_flow_labels[] = {"patient flow", "flow", "flow rate",
                                                  "airflow",      "qp",   NULL};

static const struct channel_role roles[][4] = {
    [PAP_VENTURI] = {{"upstream", pap_upstream_labels, .unit = "Pa"},
                     {"throat", pap_throat_labels, .unit = "Pa"},
                     {"ambient", ambient_labels, .unit = "Pa", .optional = true}},
    [PAP_DIFFERENTIAL] = {{"differential", pap_drop_labels, .unit = "Pa"},
                          {"pressure", mask_labels, .unit = "Pa"}},
    [PAP_TOTAL_FLOW] = {{"flow", pap_flow_labels, .unit = "L/s"},
                        {"pressure", mask_labels, .unit = "cmH2O"}},
    [PAP_PATIENT_FLOW] = {{"flow", patient_flow_labels, .unit = "L/s"},
                          {"pressure", mask_labels, .unit = "cmH2O"}},
};

static bool has_label(const struct recording *recording, const char *const *names)
{
    const struct recording_info *info = recording_info(recording);
    for (size_t i = 0; i < info->channel_count; i++)
        if (label_best_fit(info->channels[i].label, names))
            return true;
    return false;
}

static int detect_inputs(const struct recording *recording)
{
    if (recording_has(recording, roles[PAP_TOTAL_FLOW]))
        return PAP_TOTAL_FLOW;
    if (recording_has(recording, roles[PAP_VENTURI]))
        return PAP_VENTURI;
    /* Beside flows that tie, a second pressure is the set one, and not a Venturi's drop. */
    bool has_drop = !has_label(recording, NAMES("flow")) ||
                    has_label(recording, NAMES("differential")) ||
                    has_label(recording, pap_drop_labels);
    return has_drop && recording_has(recording, roles[PAP_DIFFERENTIAL]) ? PAP_DIFFERENTIAL
                                                                         : PAP_TOTAL_FLOW;
}

/* The first is a ResMed waveform, also outside its card. */
static bool is_without_leak(const struct recording_channel *flow)
{
    return strcasecmp(flow->label, "Flow.40ms") == 0 || strcasestr(flow->label, "patient");
}

struct source *pap_select_channels(struct recording *recording, struct pap_settings *settings,
                                   struct error *error)
{
    bool detect = settings->inputs == PAP_INPUTS_DETECT;
    int inputs = detect ? detect_inputs(recording) : settings->inputs;
    struct source *source = recording_select(recording, roles[inputs], error);
    if (!source)
        return NULL;
    if (detect && inputs == PAP_TOTAL_FLOW && is_without_leak(recording_selected(recording, 0)))
        inputs = PAP_PATIENT_FLOW;
    settings->inputs = inputs;
    settings->mask_in_cmh2o = inputs == PAP_TOTAL_FLOW || inputs == PAP_PATIENT_FLOW;
    /* An absent channel reads 0, which would be a vacuum. */
    if (inputs == PAP_VENTURI && !recording_selected(recording, 2))
        source->channels = 2;
    return source;
}
