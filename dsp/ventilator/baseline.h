/*
 * The flow that there would be without an effort.
 *
 * For the most part that is the leak, M: the mean of the last 16 samples. But a lung is still
 * emptying while M is learnt. The flow then climbs towards the leak, M lags behind it, and the
 * difference passes for an effort. Such a tail only ever slows down, so its own slope bounds how
 * high it can be by now; the baseline is the higher of M and that bound.
 */
#pragma once

enum {
    BASELINE_SAMPLES = 16
};

/* Start with all zero. Flows are in L/min. */
struct flow_baseline {
    double samples[BASELINE_SAMPLES]; /* oldest first; each a mean over alpha / 16 */
    int fresh;                        /* how many of them were taken in this expiration */
    double sum, filled_s;             /* of the sample being gathered */
    int gathered;
    double leak;
    double tail, tail_rise; /* the bound, and how far it may climb with each sample */
};

/* Call it as an expiration starts. The samples carry over. */
void baseline_restart(struct flow_baseline *baseline);

/* Takes a sensor's sample. At any rate from 16 / `learn_s`, the 16 samples span `learn_s`. */
void baseline_learn(struct flow_baseline *baseline, double flow_l_min, double step_s,
                    double learn_s);

double baseline_flow_l_min(const struct flow_baseline *baseline);
