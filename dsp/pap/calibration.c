#include "dsp/pap/calibration.h"

#include <math.h>

#include "dsp/pap/circuit.h"

/* Under this mean drop, about 0.15 L/s, the fit would be of the sensor's noise and offset. */
static const double LEAST_DROP_PA = 2;
/* A Venturi follows the square root within a few percent. Past this, something else is wrong. */
static const double MOST_ERROR_SHARE = 0.15;

void venturi_add(struct venturi_sums *sums, double drop_pa, double flow_l_s)
{
    double root = pap_signed_root(drop_pa);
    sums->count++;
    sums->root += root;
    sums->root_root += root * root;
    sums->root_flow += root * flow_l_s;
    sums->flow_flow += flow_l_s * flow_l_s;
}

static bool check_drop(const struct venturi_sums *sums, struct error *error)
{
    if (sums->root_root <= LEAST_DROP_PA * (double)sums->count)
        return FAIL(error, "too little air went through the Venturi; use 0.3 L/s or more");
    if (sums->root <= 0)
        return FAIL(error, "the throat reads higher than upstream; swap the two tubes or channels");
    return true;
}

bool venturi_fit_flow(const struct venturi_sums *sums, struct venturi_fit *fit, struct error *error)
{
    if (!check_drop(sums, error))
        return false;
    if (sums->root_flow <= 0)
        return FAIL(error, "the meter shows no forward flow; check that it faces the right way");
    fit->alpha = sums->root_flow / sums->root_root;
    fit->error_share = sqrt(fmax(1 - fit->alpha * sums->root_flow / sums->flow_flow, 0));
    if (fit->error_share > MOST_ERROR_SHARE)
        return FAIL(error,
                    "the flow is %.0f%% away from any square root of the drop; look for a leak "
                    "between the meter and the Venturi, or a wrong zero",
                    100 * fit->error_share);
    return true;
}

bool venturi_fit_volume(const struct venturi_sums *sums, double rate_hz, double volume_l,
                        struct venturi_fit *fit, struct error *error)
{
    if (!check_drop(sums, error))
        return false;
    *fit = (struct venturi_fit){volume_l * rate_hz / sums->root, NAN};
    return true;
}
