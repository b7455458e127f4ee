#include "recording/oxygen_channels.h"

/* A sleep study calls all of its breathing channels "Resp", and only the nasal one is a pressure.
 */
static const char *const pressure_labels[] = {
    "nasal pressure", "cannula pressure", "pressure", "dp", "nasal",
    "cannula",        "signal",           "resp",     NULL};
/* A sleep study's "Flow" is the patient's, so the machine's must say that it is oxygen. */
static const char *const flow_labels[] = {"oxygen flow", "o2 flow", NULL};

const struct channel_role oxygen_roles[] = {
    {"pressure", pressure_labels, "Pa", .any_unit = true},
    {"oxygen_flow", flow_labels, "L/min", .optional = true, .supplementary = true},
    {0},
};
