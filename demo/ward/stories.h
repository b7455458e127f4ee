/* What happens to each of the demo's simulated patients, who are named after trees. */
#pragma once

#include "patient/events.h"

/* What is left at 0 does not happen. Hours and days count back from now. */
struct story {
    const char *label;
    double change_share, change_days; /* the rate moves evenly by this share, over these days */
    double recovered_days;            /* it has been back to usual for this long */
    double spo2_percent;              /* usual; a patient with none has no oximeter */
    double spo2_fall_points;          /* over the same days, with a rise of the pulse */
    double absent_h;                  /* the machine runs, and nobody breathes on it */
    double silent_h;                  /* the gateway is down */
    double little_use_days;
    double monitored_days; /* for a new patient */
    enum notice_kind fault;
    const char *cause;
    const char *acknowledgement; /* a note, made at the gateway */
};

/* The first nine show a state each. Tests use only those. */
static const struct story STORIES[] = {
    {"Alder", .change_share = 0.62, .change_days = 6},
    {"Birch", .absent_h = 30},
    {"Cedar", .silent_h = 20},
    {"Elm", .fault = FAULT_LOW_PURITY, .cause = "78%"},
    {"Hazel", .little_use_days = 6},
    {"Larch", .monitored_days = 4},
    {"Maple", .change_share = 0.4, .change_days = 5, .recovered_days = 9},
    {"Oak"},
    {"Teak", .change_days = 7, .spo2_percent = 93, .spo2_fall_points = 3},
    {"Rowan", .change_share = -0.66, .change_days = 3},
    {"Willow", .change_share = 0.3, .change_days = 4, .spo2_percent = 94, .spo2_fall_points = 1},
    {"Aspen", .change_share = 0.42, .change_days = 8,
     .acknowledgement = "Visited; antibiotics started."},
    {"Linden", .silent_h = 75},
    {"Poplar", .fault = FAULT_DEVICE_ALARM, .cause = "alarm bits 0x4",
     .acknowledgement = "Service is booked."},
    {"Spruce", .little_use_days = 10},
    {"Walnut", .change_share = -0.3, .change_days = 2.5},
    {"Yew", .monitored_days = 9, .spo2_percent = 92},
    {"Acacia", .spo2_percent = 94},
    {"Ash", .spo2_percent = 92},
    {"Beech", .spo2_percent = 95},
    {"Chestnut"},
    {"Cypress", .spo2_percent = 91},
    {"Elder", .spo2_percent = 94},
    {"Fir", .spo2_percent = 92},
    {"Hawthorn"},
    {"Hickory", .spo2_percent = 93},
    {"Holly", .spo2_percent = 91},
    {"Hornbeam", .spo2_percent = 94},
    {"Juniper"},
    {"Laurel", .spo2_percent = 95},
    {"Magnolia", .spo2_percent = 93},
    {"Mulberry", .spo2_percent = 91},
    {"Myrtle"},
    {"Olive", .spo2_percent = 92},
    {"Pine", .spo2_percent = 95},
    {"Quince", .spo2_percent = 93},
    {"Redwood"},
    {"Sequoia", .spo2_percent = 94},
    {"Sycamore", .spo2_percent = 92},
    {"Tamarind", .spo2_percent = 95},
};
