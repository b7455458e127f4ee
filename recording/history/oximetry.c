#include "recording/history/oximetry.h"

#include <math.h>

#include "recording/oximetry_channels.h"

const enum signal_id history_signal_ids[HISTORY_SIGNALS] = {SIGNAL_SPO2, SIGNAL_PULSE,
                                                            SIGNAL_OXIMETRY_HOURS};

int history_signal_column(const struct csv *csv, enum history_signal signal)
{
    static const char *const hours_labels[] = {"oximetry h", NULL};
    static const char *const *const labels[] = {spo2_labels, pulse_labels, hours_labels};
    for (const char *const *label = labels[signal]; *label; label++)
        for (size_t c = 0; c < csv->layout.width; c++)
            if (label_fit(csv_name(csv, c), *label) == LABEL_IS_NAME &&
                !label_is_other_figure(csv_name(csv, c)) && !label_says_least(csv_name(csv, c)))
                return (int)c;
    return -1;
}

bool history_signal_read(struct csv *csv, enum history_signal signal, int column, float *value)
{
    *value = NAN;
    if (column < 0 || csv_is_unknown(csv, (size_t)column))
        return true;
    struct error ignored;
    double number;
    if (!csv_number(csv, (size_t)column, &number, &ignored) ||
        !signal_is_possible(&signal_catalogue[history_signal_ids[signal]], number))
        return false;
    *value = (float)number;
    return true;
}
