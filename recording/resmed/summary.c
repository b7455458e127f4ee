#include "recording/resmed/summary.h"

#include "base/memory.h"
#include "recording/label.h"
#include "recording/resmed/records.h"

enum {
    MAX_DAYS = 200000,     /* in all copies together; each holds about a year */
    EARLIEST_DATE = 10000, /* 1997. Below it, the signal "Date" is not days since 1970. */
};

struct signals {
    struct resmed_signal date, used_min, ahi, medians[RESMED_MEDIANS];
};

struct days {
    struct resmed_day *all;
    size_t count;
};

static struct signals find_signals(const struct resmed_records *records)
{
    struct signals signals = {
        .date = resmed_find_label(records, NAMES("Date"), NULL),
        .used_min = resmed_find_label(records, NAMES("Duration", "Mask Dur"), "min"),
        .ahi = resmed_find_label(records, NAMES("AHI", "IAH"), NULL),
    };
    if (!signals.used_min.edf)
        signals.used_min = resmed_find_unit(records, "min", 1);
    for (size_t i = 0; i < RESMED_MEDIANS; i++)
        signals.medians[i] =
            resmed_find_label(records, resmed_medians[i].summary_labels, resmed_medians[i].unit);
    return signals;
}

static struct resmed_night read_figures(const struct resmed_records *records,
                                        const struct signals *signals)
{
    struct resmed_night figures = resmed_unknown_night;
    double used_s = round(resmed_value(records, signals->used_min, 0)) * MINUTE_S;
    figures.used_s = used_s <= DAY_S ? used_s : 0;
    if (figures.used_s > 0) {
        figures.ahi = resmed_value(records, signals->ahi, 0);
        for (size_t i = 0; i < RESMED_MEDIANS; i++)
            figures.medians[i] = resmed_value(records, signals->medians[i], 0);
    }
    return figures;
}

static void read_days(struct resmed_records *records, const struct resmed_file *file,
                      struct days *days)
{
    struct signals signals = find_signals(records);
    if (!signals.used_min.edf || records->header.record_s != DAY_S)
        resmed_records_fail(records, "it does not have the minutes of use for each day");
    size_t first = days->count;
    int32_t night = (int32_t)floor(file->start_s / DAY_S);
    for (; resmed_records_next(records); night++) {
        double date = resmed_value(records, signals.date, 0);
        if (date >= EARLIEST_DATE && date < UINT16_MAX)
            night = (int32_t)lround(date);
        struct resmed_day day = {night, read_figures(records, &signals), file->place->path};
        if (days->count == MAX_DAYS || records->count > MAX_DAYS) {
            resmed_records_fail(records, "it has more days than any card");
        } else if (day.figures.used_s > 0 || days->count > first) {
            days->all = memory_grow(days->all, days->count, sizeof day);
            days->all[days->count++] = day;
        }
    }
    days->count -= days->count > first && days->all[days->count - 1].figures.used_s == 0;
}

struct resmed_day *resmed_read_summaries(struct resmed_files *files, size_t *count)
{
    struct days days = {0};
    for (const struct resmed_file *file = files->all; file < files->all + files->count; file++) {
        if (file->kind != RESMED_SUMMARY)
            continue;
        struct resmed_records records = {0};
        resmed_records_open(&records, files, file);
        read_days(&records, file, &days);
        resmed_records_close(&records, files);
    }
    *count = days.count;
    return days.all;
}
