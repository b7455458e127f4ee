/* Each night with use: what was measured from the flow, beside what the device says. */
#pragma once

#include "cli/pap/source.h"
#include "trend/adherence.h"

/* Whose figures a night has. */
enum pap_basis {
    PAP_BY_FLOW,
    PAP_BY_BOTH,   /* flow files are missing for part of it, so the time of use is the device's */
    PAP_BY_DEVICE, /* it has no flow file */
};

/* "flow", "both", "device" */
extern const char *const pap_basis_names[];

struct pap_night {
    int32_t date;
    enum pap_basis basis;
    double used_s;
    struct pap_report report; /* without flow it has the device's time and medians, and no span */
    struct resmed_night device;
};

/* Release `items` with free(). */
struct pap_nights {
    struct pap_night *items;
    size_t count;
    size_t by_device;     /* nights with any basis but flow */
    size_t oximetry_only; /* nights that are not listed, since nothing shows any use */
    bool dated;           /* the source says when it began, and has a night */
    struct adherence adherence;
};

/* `measured` are the monitor's nights, in order. */
struct pap_nights pap_nights_of(const struct pap_source *source, const struct pap_report *measured,
                                size_t count);

/* From the flow, or the device's if flow covers under half of the use. */
double pap_night_ahi(const struct pap_night *night);
