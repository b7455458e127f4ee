/* From what the sensors read to the flow and the pressure in the patient's tube. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/settings/pap.h"
#include "dsp/pap/tick.h"

/* The last few seconds of a Venturi's readings. */
struct pap_stretch {
    size_t ticks;
    double drop_sum_pa, upstream_sum_pa, lowest_pa, highest_pa;
};

struct pap_circuit {
    struct pap_settings settings;
    bool has_ambient_sensor;
    double ambient_pa; /* as learnt; NAN until then */
    struct pap_stretch stretch;
};

void pap_circuit_init(struct pap_circuit *circuit, const struct pap_settings *settings,
                      size_t channels);

/* `values` are the channels, as enum pap_inputs lists them. */
struct pap_tick pap_circuit_read(struct pap_circuit *circuit, double time_s, const double *values);

/* Noise makes a Venturi's drop negative at times. Keeping the sign lets that noise average out. */
double pap_signed_root(double drop_pa);
