/*
 * A filter that flattens the spectrum of whatever hides the machine: breathing, bubbling or noise.
 * Behind it, the machine is judged at the frequencies where it stands clear.
 */
#pragma once

enum {
    WHITENER_ORDER = 8, /* enough for a breath and three of its harmonics */
};

struct whitener {
    float taps[WHITENER_ORDER + 1];
};

/* `wave` must have no offset. */
struct whitener whitener_fit(const float *wave, int count);

/* Writes WHITENER_ORDER fewer than it reads. */
void whitener_apply(const struct whitener *whitener, const float *restrict wave, int count,
                    float *restrict out);
