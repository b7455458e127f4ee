/* What happens to each of the demo's simulated patients, who are named after trees. */
#pragma once

#include "patient/events.h"

/* What is left at 0 does not happen. Hours and days count back from now. */
struct story {
    const char *label;
    double change_share, change_days; /* the rate moves evenly by this share, over these days */
    double recovered_days;            /* it has been back to usual for this long */
    double absent_h;                  /* the machine runs, and nobody breathes on it */
    double silent_h;                  /* the gateway is down */
    double little_use_days;
    double monitored_days; /* for a new patient */
    enum notice_kind fault;
    const char *cause;
    const char *acknowledgement; /* a note, made at the gateway */
};

/* The first eight show a state each. Tests use only those. */
static const struct story STORIES[] = {
    {"Alder", .change_share = 0.62, .change_days = 6},
    {"Birch", .absent_h = 30},
    {"Cedar", .silent_h = 20},
    {"Elm", .fault = FAULT_LOW_PURITY, .cause = "78%"},
    {"Hazel", .little_use_days = 6},
    {"Larch", .monitored_days = 4},
    {"Maple", .change_share = 0.4, .change_days = 5, .recovered_days = 9},
    {"Oak"},
    {"Rowan", .change_share = -0.66, .change_days = 3},
    {"Willow", .change_share = 0.3, .change_days = 4},
    {"Aspen", .change_share = 0.42, .change_days = 8,
     .acknowledgement = "Visited; antibiotics started."},
    {"Linden", .silent_h = 75},
    {"Poplar", .fault = FAULT_DEVICE_ALARM, .cause = "alarm bits 0x4",
     .acknowledgement = "Service is booked."},
    {"Spruce", .little_use_days = 10},
    {"Walnut", .change_share = -0.3, .change_days = 2.5},
    {"Yew", .monitored_days = 9},
    {"Acacia"},
    {"Ash"},
    {"Beech"},
    {"Chestnut"},
    {"Cypress"},
    {"Elder"},
    {"Fir"},
    {"Hawthorn"},
    {"Hickory"},
    {"Holly"},
    {"Hornbeam"},
    {"Juniper"},
    {"Laurel"},
    {"Magnolia"},
    {"Mulberry"},
    {"Myrtle"},
    {"Olive"},
    {"Pine"},
    {"Quince"},
    {"Redwood"},
    {"Sequoia"},
    {"Sycamore"},
    {"Tamarind"},
    {"Teak"},
};
