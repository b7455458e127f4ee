/* A night's SpO2 and pulse as charts, in constant memory. */
#pragma once

#include "base/error.h"
#include "trend/oximetry.h"

enum {
    VIEW_COLUMNS = 4096
};

/* Set the first three fields, and leave the rest zero. */
struct oximetry_view {
    double start_s;  /* Unix time, or NAN */
    double column_s; /* no less than the time between readings; it doubles when all are in use */
    double target_percent;
    size_t columns;
    /* For each column its highest and then its lowest value, so that a line shows every dip. */
    double spo2_percent[2 * VIEW_COLUMNS], pulse_bpm[2 * VIEW_COLUMNS];
};

/* Its time counts from the start. */
void oximetry_view_add(struct oximetry_view *view, struct oximeter_reading reading);

void oximetry_view_print(const struct oximetry_view *view);

/* One page, with the figures in its captions. */
MUST_CHECK bool oximetry_view_save(const struct oximetry_view *view, const char *title,
                                   const struct oximetry_figures *figures, const char *path,
                                   struct error *error);
