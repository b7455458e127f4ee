#include "recording/oxygen_channels.h"

static const char *const pressure_labels[] = {"pressure", "dp", "signal", "resp", NULL};

const struct channel_role oxygen_roles[] = {
    {"pressure", pressure_labels, "Pa", .any_unit = true},
    {0},
};
