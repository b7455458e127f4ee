#include "patient/undated.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "patient/undated_alerts.h"
#include "patient/undated_oximetry.h"

/* The newest boot with undated measurements. All zero if there is none. */
static struct undated_boot last_boot(struct store *store)
{
    size_t count;
    AUTO(free) struct undated_boot *boots = store_undated_boots(store, &count);
    return count > 0 ? boots[count - 1] : (struct undated_boot){0};
}

static bool is_this_boot(const struct patient *patient, const struct undated_boot *boot)
{
    return boot->number > 0 && strcmp(boot->boot_id, patient->now.boot_id) == 0;
}

static struct undated_boot boot_to_add_to(const struct transaction *work, double first_s)
{
    struct undated_boot last = last_boot(work->store);
    if (is_this_boot(work->patient, &last))
        return last;
    double recorded_s = work->patient->open.until_s > 0 ? work->patient->open.until_s : NAN;
    double last_ended_s = last.number > 0 ? undated_earliest_s(&last, last.last_s) : NAN;
    struct undated_boot boot = {
        last.number + 1, "", first_s, first_s, fmax(recorded_s, last_ended_s), NAN};
    text_copy(boot.boot_id, sizeof boot.boot_id, work->patient->now.boot_id);
    return boot;
}

struct observations {
    const struct observation *items;
    size_t count;
};

static void write_observations(struct transaction *work, const void *context)
{
    const struct observations *unsaved = context;
    struct undated_boot boot = boot_to_add_to(work, unsaved->items[0].time_s);
    for (const struct observation *item = unsaved->items; item < unsaved->items + unsaved->count;
         item++) {
        double end_s = item->time_s;
        if (item->kind == OBSERVED_PHASE) {
            struct phase phase = item->phase;
            phase.start_s = item->time_s;
            end_s += phase.duration_s;
            store_put_undated_phase(work->store, boot.number, &phase);
        } else if (item->kind == OBSERVED_OXIMETRY) {
            store_put_undated_oximetry(
                work->store, &(struct undated_oximetry){boot.number, item->time_s, item->oximetry});
        } else if (item->kind == OBSERVED_PAP_INTERVAL || item->kind == OBSERVED_PAP_NIGHT) {
            store_put_undated_pap_report(work->store, boot.number, &item->report,
                                         item->kind == OBSERVED_PAP_NIGHT);
        }
        boot.first_s = fmin(boot.first_s, item->time_s);
        boot.last_s = fmax(boot.last_s, end_s);
    }
    store_put_undated_boot(work->store, &boot);
}

void undated_save(struct patient *patient, const struct pending *pending, size_t count)
{
    if (count > 0)
        patient_write(patient, write_observations,
                      &(struct observations){pending->items + pending->end - count, count});
}

static void load_pap_reports(struct store *store, int64_t boot, bool night, struct pending *pending)
{
    size_t count;
    AUTO(free) struct pap_report *reports = store_undated_pap_reports(store, boot, night, &count);
    for (size_t i = 0; i < count; i++)
        pending_add(pending,
                    &(struct observation){night ? OBSERVED_PAP_NIGHT : OBSERVED_PAP_INTERVAL,
                                          reports[i].end_s, .report = reports[i]});
}

static void load_oximetry(struct store *store, int64_t boot, struct pending *pending)
{
    size_t count;
    AUTO(free) struct undated_oximetry *minutes = store_undated_oximetry(store, boot, &count);
    for (size_t i = 0; i < count; i++)
        pending_add(pending, &(struct observation){OBSERVED_OXIMETRY, minutes[i].end_s,
                                                   .oximetry = minutes[i].tally});
}

static int compare_times(const void *a, const void *b)
{
    double a_s = ((const struct observation *)a)->time_s;
    double b_s = ((const struct observation *)b)->time_s;
    return (a_s > b_s) - (a_s < b_s);
}

void undated_load(const struct patient *patient, struct pending *pending)
{
    struct undated_boot boot = last_boot(patient->store);
    if (!is_this_boot(patient, &boot))
        return;
    size_t count;
    AUTO(free) struct phase *phases = store_undated_phases(patient->store, boot.number, &count);
    for (size_t i = 0; i < count; i++)
        pending_add(pending,
                    &(struct observation){OBSERVED_PHASE, phases[i].start_s, .phase = phases[i]});
    load_oximetry(patient->store, boot.number, pending);
    load_pap_reports(patient->store, boot.number, false, pending);
    load_pap_reports(patient->store, boot.number, true, pending);
    if (pending_count(pending) > 0)
        qsort(pending->items + pending->first, pending_count(pending), sizeof *pending->items,
              compare_times);
}

/* Those that are neither this boot nor settled already: from `*first` up to the result. */
static size_t find_unsettled(const struct patient *patient, const struct undated_boot *boots,
                             size_t count, size_t *first)
{
    size_t end = count > 0 && is_this_boot(patient, &boots[count - 1]) ? count - 1 : count;
    for (*first = end; *first > 0 && isnan(boots[*first - 1].not_after_s);)
        --*first;
    return end;
}

static void write_bounds(struct transaction *work, const void *steady_s)
{
    size_t count, first;
    AUTO(free) struct undated_boot *boots = store_undated_boots(work->store, &count);
    size_t end = find_unsettled(work->patient, boots, count, &first);
    double not_after_s = patient_wall_s(work->patient, *(const double *)steady_s);
    for (size_t i = end; i > first; i--) {
        struct undated_boot *boot = &boots[i - 1];
        boot->not_after_s = not_after_s;
        not_after_s = undated_latest_s(boot, boot->first_s);
        if (boot->not_before_s > not_after_s) /* it came from a clock that was ahead */
            boot->not_before_s = NAN;
        store_put_undated_boot(work->store, boot);
    }
    undated_alerts_queue(work, boots + first, end - first);
    undated_oximetry_judge(work, boots + first, end - first);
}

void undated_settle_earlier_boots(struct patient *patient, double steady_s)
{
    size_t count, first;
    AUTO(free) struct undated_boot *boots = store_undated_boots(patient->store, &count);
    size_t end = find_unsettled(patient, boots, count, &first);
    if (end > first)
        patient_write(patient, write_bounds, &steady_s);
    /* A break can only be counted from the last moment at which breathing may have been seen. */
    int64_t used_until_s = store_undated_use_until_s(patient->store);
    if (used_until_s > patient->presence.breathing_s)
        patient->presence.breathing_s = used_until_s;
}

void undated_remove_this_boot(struct transaction *work)
{
    struct undated_boot boot = last_boot(work->store);
    if (is_this_boot(work->patient, &boot))
        store_remove_undated_boot(work->store, boot.number);
}
