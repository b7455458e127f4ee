/* A seeded generator (SplitMix64) for simulators, jitter and tests. Never for secrets. */
#pragma once

#include <stdint.h>

struct random {
    uint64_t state; /* any seed will do: struct random random = {seed}; */
};

static inline uint64_t random_bits(struct random *random)
{
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* From low up to, but not including, high. */
static inline double random_between(struct random *random, double low, double high)
{
    return low + (high - low) * (double)(random_bits(random) >> 11) * 0x1p-53;
}

/* Mean 0 and variance 1, as a sum of four uniform draws: cheap, and never beyond 3.5. */
static inline double random_noise(struct random *random)
{
    uint64_t bits = random_bits(random);
    uint64_t sum = (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);
    return ((double)(int64_t)sum - 2 * 0xFFFF) * (1.7320508075688772 / 0x10000);
}

/* Mean 0 and variance 1, with true tails. */
double random_normal(struct random *random);
