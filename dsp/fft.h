/* KissFFT, with the project's way of allocating. */
#pragma once

#include <kiss_fftr.h>

#include "base/memory.h"

/* A forward transform of an even number of real points. Release with free(). */
MUST_CHECK static inline kiss_fftr_cfg fft_new(int points)
{
    size_t size = 0;
    kiss_fftr_alloc(points, 0, NULL, &size);
    return kiss_fftr_alloc(points, 0, memory_new(1, size), &size);
}

/* The inverse of it, which does not divide by the number of points. */
MUST_CHECK static inline kiss_fftr_cfg fft_new_inverse(int points)
{
    size_t size = 0;
    kiss_fftr_alloc(points, 1, NULL, &size);
    return kiss_fftr_alloc(points, 1, memory_new(1, size), &size);
}

static inline float fft_power(kiss_fft_cpx bin)
{
    return bin.r * bin.r + bin.i * bin.i;
}
