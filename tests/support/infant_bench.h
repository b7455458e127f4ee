/* The ventilator on a simulated infant, scored against what the infant really does. */
#pragma once

#include "dsp/ventilator/ventilator.h"
#include "sim/infant_score.h"

struct infant_bench {
    struct infant infant;
    struct ventilator ventilator;
    struct infant_score score;
};

void infant_bench_init(struct infant_bench *bench, struct infant_settings infant,
                       struct ventilator_settings settings);

/* One sample. */
void infant_bench_step(struct infant_bench *bench);
void infant_bench_run_for(struct infant_bench *bench, double duration_s);
