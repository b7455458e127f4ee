/*
 * Decides whether a signal is too much the same to be a person's. A machine's turns are alike even
 * if their timing wanders, and breaths differ in size and shape.
 */
#pragma once

#include "dsp/oxygen/repetition.h"

enum sameness_verdict {
    SAMENESS_VARIED,
    SAMENESS_MACHINE_LIKE, /* it could be a machine or a very even breather */
    SAMENESS_MACHINE,
};

/* All zero at the start. */
struct sameness {
    enum sameness_verdict verdict;
    bool expected;            /* set it before an update, if only a machine can be in the signal */
    bool suspected;           /* or this, if the signal has the size of a known uneven machine */
    struct repetition latest; /* the shape, unless the verdict is SAMENESS_VARIED */
    int waited_ticks;         /* since the last search */
    double lasted_s; /* for which a shape has repeated; a break takes off more than itself */
    /* Fading sums over the turns since the last break. */
    double turns, size_squares;
    double unbroken_s;
};

/* What a search needs. */
struct sameness_tools {
    struct repetition_search *search;
    const struct transforms *transforms;
};

/*
 * Call after each phase of `ticks`. Returns whether `latest` has just been found, however much its
 * turns vary in size. With less than REPETITION_TICKS of `slope`, the signal is varied.
 */
bool sameness_update(struct sameness *sameness, struct sameness_tools tools, struct past slope,
                     int ticks);

/* Forgets a shape that a known machine accounts for, and puts off the next search. */
void sameness_rest(struct sameness *sameness);
