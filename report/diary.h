/* What the rules and people did in the dates shown, newest first. */
#pragma once

#include "report/status.h"
#include "report/wording.h"

enum {
    DIARY_ENTRIES = 8 /* two or three episodes with their acks, and still one sheet */
};

struct diary_entry {
    enum tone tone;
    struct words when;
    const char *title;
    char text[400];
};

struct diary {
    struct diary_entry entries[DIARY_ENTRIES];
    size_t count;
    size_t left_out; /* earlier ones */
};

struct diary diary_of(const struct report *report);
