/* What the rules and people did in the dates shown, newest first. */
#pragma once

#include "report/status.h"
#include "report/wording.h"

enum {
    EVENT_LIST_ENTRIES = 8 /* two or three episodes with their acks, and still one sheet */
};

struct event_entry {
    enum tone tone;
    struct words when;
    const char *title;
    char text[400];
};

struct event_list {
    struct event_entry entries[EVENT_LIST_ENTRIES];
    size_t count;
    size_t left_out; /* earlier ones */
};

struct event_list event_list_of(const struct report *report);
