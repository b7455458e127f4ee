#include "patient/pending.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
    FIRST_ROOM = 64,
    MAX_ROOM = 1 << 17, /* a month of phases and concentrator readings, in 14 MiB */
};

static void make_room(struct pending *pending)
{
    if (pending->room < MAX_ROOM) {
        pending->room = pending->room ? 2 * pending->room : FIRST_ROOM;
        pending->items = memory_resize(pending->items, pending->room, sizeof *pending->items);
        return;
    }
    if (pending->first == 0) {
        pending->overflowed = true;
        pending->first = MAX_ROOM / 32;
    }
    memmove(pending->items, pending->items + pending->first,
            pending_count(pending) * sizeof *pending->items);
    pending->end -= pending->first;
    pending->first = 0;
}

void pending_add(struct pending *pending, const struct observation *observation)
{
    if (pending->end == pending->room)
        make_room(pending);
    pending->items[pending->end++] = *observation;
}

bool pending_take(struct pending *pending, struct observation *observation)
{
    if (pending_count(pending) == 0) {
        pending_finish(pending);
        return false;
    }
    *observation = pending->items[pending->first++];
    return true;
}

double pending_oldest_s(const struct pending *pending)
{
    return pending_count(pending) > 0 ? pending->items[pending->first].time_s : NAN;
}

void pending_finish(struct pending *pending)
{
    free(pending->items);
    *pending = (struct pending){0};
}
