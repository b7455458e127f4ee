/* Small operations on a stretch of ticks. Nothing here shifts a wave in time. */
#pragma once

/* Keeps a divisor above zero. Far below the power of any sensor's noise. */
static const float WAVE_TINY = 1e-12F;

enum {
    WAVE_RUNGS = 8,
};

/* One tick, smoothed over about 0.07 s on the lowest rung and sqrt(2) times longer on each next. */
struct ladder {
    float rung[WAVE_RUNGS];
};

float wave_mean(const float *wave, int count);
float wave_variance(const float *wave, int count);
float wave_dot(const float *a, const float *b, int count);

/* Copies the wave without its mean. */
void wave_centre(const float *wave, int count, float *centred);

/* The sum of the squared differences. */
float wave_distance(const float *a, const float *b, int count);

/* The mean of the absolute values: a size that one cough does not dominate. */
float wave_size(const float *wave, int count);

/* From the lowest value to the highest. */
float wave_range(const float *wave, int count);

/* Pa/s to Pa, without the ramp that offset and drift would leave. At most MAX_WAVE_TICKS. */
void wave_integrate(const float *slope, int count, float *pressure);

/* The size of that pressure. */
float wave_pressure_size(const float *slope, int count);

/* Smooths at every rung at once, which costs little more than at one. */
void wave_ladder(const float *wave, int count, struct ladder *ladder);
