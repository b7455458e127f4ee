#include "recording/oxygen_channels.h"

/* A sleep study calls all of its breathing channels "Resp", and only the nasal one is a pressure.
 */
static const char *const pressure_labels[] = {
    "nasal pressure", "cannula pressure", "pressure", "dp", "nasal",
    "cannula",        "signal",           "resp",     NULL};

const struct channel_role oxygen_roles[] = {
    {"pressure", pressure_labels, "Pa", .any_unit = true},
    {0},
};
