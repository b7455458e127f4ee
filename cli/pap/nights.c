#include "cli/pap/nights.h"

#include "base/memory.h"

/* Each session's file is rounded to minutes. With this much less flow than use, one is missing. */
static const double MISSING_FLOW_S = 15 * MINUTE_S;

const char *const pap_basis_names[] = {"flow", "both", "device"};

static int32_t date_of(const struct pap_source *source, const struct pap_report *report)
{
    /* Nights are cut between phases, so an end can lie just past noon. */
    return pap_source_night(source, (report->start_s + report->end_s) / 2);
}

static struct pap_report empty_report(void)
{
    return (struct pap_report){NAN, NAN, 0, 0, 0, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

/* `measured` may be NULL. */
static struct pap_night join(int32_t date, const struct pap_report *measured,
                             const struct resmed_night *device)
{
    struct pap_night night = {date, PAP_BY_FLOW, .report = measured ? *measured : empty_report(),
                              .device = *device};
    if (!measured && device->flow_s == 0) {
        night.basis = PAP_BY_DEVICE;
        night.report.observed_s = device->used_s;
        night.report.rate_bpm = device->medians[RESMED_RATE_BPM];
        night.report.tidal_volume_l = device->medians[RESMED_TIDAL_VOLUME_L];
        night.report.pressure_cmh2o = device->medians[RESMED_PRESSURE_CMH2O];
    } else if (device->used_s > device->flow_s + MISSING_FLOW_S) {
        night.basis = PAP_BY_BOTH;
    }
    night.used_s = night.basis == PAP_BY_FLOW ? night.report.observed_s : device->used_s;

    /* A night that lacks flow files may lack event files too, and its count would look too good. */
    double scored_s = device->used_s > 0 ? device->used_s : night.used_s;
    bool may_lack_events =
        night.basis == PAP_BY_BOTH ||
        (night.basis == PAP_BY_DEVICE && device->event_files < device->detail_files);
    bool lacks_time = !(device->used_s > 0) && device->events_without_flow > 0;
    if (isnan(device->ahi) && !may_lack_events && !lacks_time && scored_s > 0)
        night.device.ahi = (device->apneas + device->hypopneas) * HOUR_S / scored_s;
    return night;
}

/* From the first night of use to the last night that anything is known of. */
static void count_adherence(struct pap_nights *nights, const double *used_s, int32_t first,
                            int span)
{
    int skipped = nights->items[0].date - first;
    while (isnan(used_s[span - 1]))
        span--;
    nights->adherence = adherence_of(used_s + skipped, span - skipped, first + skipped);
}

struct pap_nights pap_nights_of(const struct pap_source *source, const struct pap_report *measured,
                                size_t count)
{
    int32_t first = count ? date_of(source, measured) : 0;
    size_t span = count ? (size_t)(date_of(source, &measured[count - 1]) - first + 1) : 0;
    const struct resmed_night *card =
        source->card ? resmed_nights(source->card, &first, &span) : NULL;

    struct pap_nights nights = {.items = memory_new(span + count, sizeof *nights.items)};
    AUTO(free) double *used_s = memory_new(span, sizeof *used_s);
    for (size_t i = 0, next = 0; i < span; i++) {
        int32_t date = first + (int32_t)i;
        const struct resmed_night *device = card ? &card[i] : &resmed_unknown_night;
        const struct pap_report *report = NULL;
        /* The first seconds after noon can still be reported under the night before. */
        for (; next < count && date_of(source, &measured[next]) <= date; next++)
            if (!report || measured[next].observed_s > report->observed_s)
                report = &measured[next];
        struct pap_night night = join(date, report, device);
        used_s[i] = night.used_s;
        if (night.used_s > 0 || device->used_s > 0) {
            nights.items[nights.count++] = night;
            nights.by_device += night.basis != PAP_BY_FLOW;
        } else {
            nights.oximetry_only += device->oximetry.valid_h > 0;
        }
    }
    nights.dated = nights.count > 0 && (card || !isnan(source->input.source->origin_s));
    if (nights.count > 0)
        count_adherence(&nights, used_s, first, (int)span);
    return nights;
}

double pap_night_ahi(const struct pap_night *night)
{
    const struct pap_report *report = &night->report;
    if (night->basis == PAP_BY_DEVICE || 2 * report->observed_s < night->used_s)
        return night->device.ahi;
    return (report->apneas + report->hypopneas) * (HOUR_S / report->observed_s);
}
