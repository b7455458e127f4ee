/* The columns of a history that hold an oximeter's values, beside the rate. */
#pragma once

#include "model/signal.h"
#include "recording/csv/table.h"

enum history_signal {
    HISTORY_SPO2,
    HISTORY_PULSE,
    HISTORY_OXIMETRY_HOURS, /* as breathctl export has them */
    HISTORY_SIGNALS,
};

extern const enum signal_id history_signal_ids[HISTORY_SIGNALS];

/* The column whose whole label is the signal's best name; -1 if there is none. */
int history_signal_column(const struct csv *csv, enum history_signal signal);

/* Of the current row. False, with NAN, for a cell that is not empty and is no possible value. */
bool history_signal_read(struct csv *csv, enum history_signal signal, int column, float *value);
