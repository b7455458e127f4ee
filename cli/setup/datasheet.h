/* A sensor's range and output, in the words of its data sheet. */
#pragma once

#include "base/curve.h"

struct datasheet_span {
    double low, high;
};

/* "-500 to 500 Pa", "+-2 inH2O" or the same with a plus-minus sign, in Pa. */
MUST_CHECK bool datasheet_pressure(const char *text, struct datasheet_span *pa,
                                   struct error *error);

/* "0.5 to 4.5 V", "330..2970 mV" or "10% to 90% of 3.3 V", in mV. */
MUST_CHECK bool datasheet_output(const char *text, struct datasheet_span *mv, struct error *error);

/* "0=600 5=2200 10=3000": pairs of L/min and mV. */
MUST_CHECK bool datasheet_flow(const char *text, struct sensor_curve *curve, struct error *error);

/* "2", "1,5" or "2 L/min": a flow that a machine can be set to. It sets nothing if it fails. */
MUST_CHECK bool datasheet_l_min(const char *text, double *l_min);
