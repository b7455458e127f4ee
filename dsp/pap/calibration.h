/* Finds a Venturi's alpha, against a flow meter in series or a known volume sent through it. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Start with all zero. */
struct venturi_sums {
    size_t count;
    double root;                            /* of the signed square root of the drop */
    double root_root, root_flow, flow_flow; /* of its products with the meter's flow */
};

struct venturi_fit {
    double alpha;
    double error_share; /* the RMS of what is unexplained, over that of the flow; NAN by volume */
};

/* The drop has its zero taken off. Without a meter, the flow is 0. */
void venturi_add(struct venturi_sums *sums, double drop_pa, double flow_l_s);

/* Least squares through the origin. */
MUST_CHECK bool venturi_fit_flow(const struct venturi_sums *sums, struct venturi_fit *fit,
                                 struct error *error);
MUST_CHECK bool venturi_fit_volume(const struct venturi_sums *sums, double rate_hz, double volume_l,
                                   struct venturi_fit *fit, struct error *error);
