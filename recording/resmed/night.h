/*
 * What a ResMed card says of a night.
 *
 * The device's clock knows no time zone and no daylight saving. So a card's times are its readings,
 * counted in seconds from 1970 as if they were UTC, and a night runs from its noon to its noon.
 */
#pragma once

#include <math.h>

#include "base/civil.h"
#include "trend/oximetry.h"

enum {
    RESMED_LEAK_L_S, /* beyond the mask's vent */
    RESMED_RATE_BPM,
    RESMED_TIDAL_VOLUME_L,
    RESMED_PRESSURE_CMH2O,
    RESMED_MEDIANS,
};

/* What the card says of one night. An unknown value is NAN. */
struct resmed_night {
    double used_s, ahi;
    double apneas, hypopneas;
    double medians[RESMED_MEDIANS];
    double flow_s;                    /* how much flow the source has given so far */
    int detail_files, event_files;    /* how many PLD and EVE files begin in it */
    int events_without_flow;          /* scored in a session whose flow file is not there */
    struct oximetry_figures oximetry; /* counted from its readings, with no target */
};

/* A night of which nothing is known. */
static const struct resmed_night resmed_unknown_night = {
    NAN, NAN, NAN, NAN, {NAN, NAN, NAN, NAN}, .oximetry = {0, NAN, NAN, NAN, NAN, NAN, NAN, NAN}};

/* The date of the evening before, or of the same day from noon on. */
static inline int32_t resmed_night_at(double clock_s)
{
    return (int32_t)floor(clock_s / DAY_S - 0.5);
}
