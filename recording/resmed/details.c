#include "recording/resmed/details.h"

#include <string.h>

#include "base/memory.h"
#include "base/stats.h"
#include "recording/edf/annotations.h"
#include "recording/resmed/records.h"

enum {
    BINS = 2000, /* for a median: finer than the steps in which devices write */
    /* Sessions are rounded to minutes. With this much more time, STR.edf was written too early. */
    STALE_SUMMARY_S = 15 * MINUTE_S,
};

/* Files that start at the same time are copies, and only what goes beyond the others counts. */
struct copies {
    double start_s;
    size_t records; /* of the longest so far */
};

/* The PLD records of one night. */
struct detail_tally {
    int32_t night;
    double used_s;
    uint32_t bins[RESMED_MEDIANS][BINS + 1];
};

static double median_of(const uint32_t *bins, double top)
{
    uint64_t total = 0, below = 0;
    for (size_t bin = 0; bin <= BINS; bin++)
        total += bins[bin];
    for (size_t bin = 0; total > 0; bin++)
        if (2 * (below += bins[bin]) >= total)
            return top * (double)bin / BINS;
    return NAN;
}

static void close_tally(struct detail_tally *tally, struct resmed_calendar *calendar)
{
    struct resmed_night *night = resmed_calendar_night(calendar, tally->night);
    if (night && tally->used_s > 0) {
        bool replaces = !(night->used_s > 0) || tally->used_s > night->used_s + STALE_SUMMARY_S;
        for (size_t i = 0; i < RESMED_MEDIANS; i++)
            if (replaces || isnan(night->medians[i]))
                night->medians[i] = median_of(tally->bins[i], resmed_medians[i].top);
        if (replaces) {
            night->used_s = fmin(tally->used_s, DAY_S);
            night->ahi = NAN;
        }
    }
    memset(tally, 0, sizeof *tally);
}

static void tally_record(struct detail_tally *tally, const struct resmed_records *records,
                         const struct resmed_signal *signals)
{
    tally->used_s += records->header.record_s;
    for (size_t i = 0; i < RESMED_MEDIANS; i++) {
        for (size_t sample = 0; signals[i].edf && sample < signals[i].edf->samples; sample++) {
            double share = resmed_value(records, signals[i], sample) / resmed_medians[i].top;
            if (!isnan(share))
                tally->bins[i][lrint(stats_clamp(share, 0, 1) * BINS)]++;
        }
    }
}

static void read_detail(struct resmed_records *records, struct copies copies,
                        struct detail_tally *tally, struct resmed_calendar *calendar)
{
    struct resmed_signal signals[RESMED_MEDIANS];
    for (size_t i = 0; i < RESMED_MEDIANS; i++)
        signals[i] =
            resmed_find_label(records, resmed_medians[i].detail_labels, resmed_medians[i].unit);
    if (!signals[RESMED_LEAK_L_S].edf)
        signals[RESMED_LEAK_L_S] = resmed_find_unit(records, "L/s", 0);
    while (resmed_records_next(records)) {
        double since_s = ((double)records->count - 0.5) * records->header.record_s;
        if (since_s > 2 * DAY_S)
            resmed_records_fail(records, "it is longer than any session");
        if (records->failed || records->count <= copies.records)
            continue;
        int32_t night = resmed_night_at(copies.start_s + since_s);
        if (night != tally->night)
            close_tally(tally, calendar);
        tally->night = night;
        tally_record(tally, records, signals);
    }
}

struct event_file {
    struct resmed_calendar *calendar;
    double start_s;
    double flow_start_s; /* of the first flow file that begins with it or later */
};

/* The counts of a night are known once any event file has reached it. */
static struct resmed_night *scored_night(const struct event_file *file, double since_s)
{
    if (fabs(since_s) > 2 * DAY_S)
        return NULL;
    struct resmed_night *night =
        resmed_calendar_night(file->calendar, resmed_night_at(file->start_s + since_s));
    if (night && isnan(night->apneas))
        night->apneas = night->hypopneas = 0;
    return night;
}

/* The texts are "Hypopnea", "Apnea", "Central Apnea" and "Obstructive Apnea", among others. */
static void count_event(const struct annotation *annotation, void *context)
{
    const struct event_file *file = context;
    struct resmed_night *night = scored_night(file, annotation->onset_s);
    bool is_hypopnea = strcasestr(annotation->text, "hypopnea");
    if (!night || !(is_hypopnea || strcasestr(annotation->text, "apnea")))
        return;
    ++*(is_hypopnea ? &night->hypopneas : &night->apneas);
    night->events_without_flow += file->start_s + annotation->onset_s < file->flow_start_s;
}

static void read_events(struct resmed_records *records, struct copies copies,
                        const struct resmed_files *files, struct resmed_calendar *calendar)
{
    struct event_file file = {calendar, copies.start_s, INFINITY};
    for (const struct resmed_file *flow = files->all; flow < files->all + files->count; flow++)
        if (flow->kind == RESMED_FLOW && flow->start_s > copies.start_s - MINUTE_S)
            file.flow_start_s = fmin(file.flow_start_s, flow->start_s);
    while (resmed_records_next(records)) {
        scored_night(&file, 0);
        if (records->count > copies.records)
            edf_record_annotations(&records->header, records->record, 0, count_event, &file);
    }
}

void resmed_read_details(struct resmed_files *files, struct resmed_calendar *calendar)
{
    AUTO(free) struct detail_tally *tally = memory_new(1, sizeof *tally);
    struct copies of_details = {NAN}, of_events = {NAN};
    for (const struct resmed_file *file = files->all; file < files->all + files->count; file++) {
        if (file->kind != RESMED_DETAIL && file->kind != RESMED_EVENTS)
            continue;
        struct copies *copies = file->kind == RESMED_DETAIL ? &of_details : &of_events;
        struct resmed_night *night =
            resmed_calendar_night(calendar, resmed_night_at(file->start_s));
        if (night && copies->start_s != file->start_s)
            ++*(file->kind == RESMED_DETAIL ? &night->detail_files : &night->event_files);
        if (copies->start_s != file->start_s)
            *copies = (struct copies){file->start_s, 0};
        struct resmed_records records = {0};
        resmed_records_open(&records, files, file);
        if (file->kind == RESMED_DETAIL)
            read_detail(&records, *copies, tally, calendar);
        else
            read_events(&records, *copies, files, calendar);
        if (records.count > copies->records)
            copies->records = records.count;
        else if (copies->records > 0)
            resmed_records_fail(&records, "it is a copy of another file");
        resmed_records_close(&records, files);
    }
    close_tally(tally, calendar);
}
