/* Calibration: the coefficients that turn the belts' readings into litres, for each posture. */
#pragma once

#include "base/block.h"
#include "base/error.h"
#include "base/settings/belts.h"

struct belts_fit_request {
    enum belts_method method;
    double volume_l; /* of every breath, for BELTS_KNOWN_VOLUME */
    double sample_rate_hz;
    bool has_posture;
};

struct belts_fit_result {
    struct belts_coefficients coefficients; /* its method is the one that was used */
    double error_percent; /* RMS against the flow meter's volume, or spread of the known breaths */
    bool too_alike;       /* least squares could not tell the belts apart, and the ratio was used */
    bool flow_reversed;   /* the meter counts breathing out as positive */
};

struct belts_fit;

/* Both are copied. */
MUST_CHECK struct belts_fit *belts_fit_new(const struct belts_settings *settings,
                                           const struct belts_fit_request *request);

/* NULL is allowed. */
void belts_fit_free(struct belts_fit *fit);
DEFINE_AUTO(struct belts_fit *, belts_fit_free)

/* The channels are those of enum belts_channel; BELTS_KNOWN_VOLUME needs no flow. */
void belts_fit_feed(struct belts_fit *fit, const struct block *block);

/* Call once, after the last block. */
void belts_fit_finish(struct belts_fit *fit);

/* Whether any samples were in this posture. */
bool belts_fit_saw(const struct belts_fit *fit, enum posture posture);

/* The error says what to do differently. */
MUST_CHECK bool belts_fit_solve(const struct belts_fit *fit, enum posture posture,
                                struct belts_fit_result *result, struct error *error);

/* What a membrane chamber displaces when its centre moves by `travel_mm`: a cone. */
double belts_chamber_volume_l(double radius_mm, double travel_mm);
