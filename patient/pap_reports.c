#include "patient/pap_reports.h"

#include <math.h>

#include "base/civil.h"
#include "patient/queue.h"
#include "trend/adherence.h"
#include "uplink/message/pap.h"

/* Over the latest nights, of which this one must be stored already. */
static struct adherence adherence_until(struct store *store, const struct pap_report *night)
{
    int32_t last = adherence_night_of(night);
    int32_t first = last - ADHERENCE_MESSAGE_NIGHTS + 1;
    size_t count;
    AUTO(free)
    struct pap_report *nights = store_pap_reports(store, true, civil_local_time(first, 0),
                                                  civil_local_time(last + 2, 0), &count);
    return adherence_of_reports(nights, count, first, last);
}

static void write_interval(struct transaction *work, const void *report)
{
    store_put_pap_report(work->store, report, false);
    queue_spread(work, message_pap_report(&work->sender, report, PAP_SPAN_INTERVAL));
}

static void write_night(struct transaction *work, const void *report)
{
    store_put_pap_report(work->store, report, true);
    json_t *message = message_pap_report(&work->sender, report, PAP_SPAN_NIGHT);
    struct adherence adherence = adherence_until(work->store, report);
    message_add_adherence(message, &adherence);
    queue_spread(work, message);
}

void pap_reports_add(struct patient *patient, const struct pap_report *report, bool night)
{
    struct pap_report dated = *report;
    dated.start_s = round(patient_wall_s(patient, report->start_s));
    dated.end_s = round(patient_wall_s(patient, report->end_s));
    patient_write(patient, night ? write_night : write_interval, &dated);
}

/* Times and counts add up. Medians do not, so they are unknown. */
static struct pap_report sum_of(const struct pap_report *intervals, size_t count)
{
    struct pap_report sum = {intervals->start_s,
                             intervals[count - 1].end_s,
                             0,
                             0,
                             0,
                             NAN,
                             NAN,
                             NAN,
                             NAN,
                             NAN,
                             NAN,
                             NAN,
                             0};
    for (size_t i = 0; i < count; i++) {
        sum.observed_s += intervals[i].observed_s;
        sum.apneas += intervals[i].apneas;
        sum.hypopneas += intervals[i].hypopneas;
        sum.unusual_leak_s += intervals[i].unusual_leak_s;
    }
    return sum;
}

void pap_reports_recover_nights(struct patient *patient)
{
    if (patient->settings.is_replay) /* it plays the night again, and reports it whole */
        return;
    int64_t from_s = (int64_t)patient->open.until_s - 2 * (int64_t)DAY_S;
    size_t night_count, count;
    AUTO(free)
    struct pap_report *nights =
        store_pap_reports(patient->store, true, from_s, INT64_MAX, &night_count);
    if (night_count > 0)
        from_s = (int64_t)nights[night_count - 1].end_s + 1;
    AUTO(free)
    struct pap_report *left = store_pap_reports(patient->store, false, from_s, INT64_MAX, &count);
    for (size_t first = 0, end = 1; end <= count; end++) {
        if (end < count && adherence_night_of(&left[end]) == adherence_night_of(&left[first]))
            continue;
        struct pap_report night = sum_of(left + first, end - first);
        patient_write(patient, write_night, &night);
        first = end;
    }
}
