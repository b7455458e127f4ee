/* Judges a trigger against what the simulated infant really did. */
#pragma once

#include "sim/infant.h"

/* Start with all zero. */
struct infant_score {
    uint64_t efforts;
    int heard;             /* efforts that began while the trigger was listening */
    int prompt;            /* those of them that it answered within 100 ms */
    double prompt_delay_s; /* summed */
    int triggers;
    int false_triggers; /* while the infant was making no effort, or a second one in an effort */
    bool awaited, answered; /* the latest effort was heard; it has had its trigger */
};

/* For each sample: whether the trigger was listening when it came, and whether it then fired. */
void infant_score_step(struct infant_score *score, const struct infant *infant, bool listening,
                       bool triggered);
