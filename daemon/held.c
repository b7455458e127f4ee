#include "daemon/held.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "daemon/journal.h"

enum {
    FIRST_ROOM = 64,
    MAX_ROOM = 1 << 17, /* a month of phases and concentrator readings, in 14 MiB */
};

static void drop_oldest(struct held *held)
{
    if (!held->overflowed)
        journal_log(EVENT_DATA_DROPPED, NULL,
                    "Too much is held back, so the oldest measurements are being dropped.");
    held->overflowed = true;
    held->first = MAX_ROOM / 32;
}

static void make_room(struct held *held)
{
    if (held->room < MAX_ROOM) {
        held->room = held->room ? 2 * held->room : FIRST_ROOM;
        held->items = memory_resize(held->items, held->room, sizeof *held->items);
        return;
    }
    if (held->first == 0)
        drop_oldest(held);
    memmove(held->items, held->items + held->first, held_count(held) * sizeof *held->items);
    held->end -= held->first;
    held->first = 0;
}

void held_add(struct held *held, const struct observation *observation)
{
    if (held->end == held->room)
        make_room(held);
    held->items[held->end++] = *observation;
}

bool held_take(struct held *held, struct observation *observation)
{
    if (held_count(held) == 0) {
        held_finish(held);
        return false;
    }
    *observation = held->items[held->first++];
    return true;
}

double held_oldest_s(const struct held *held)
{
    return held_count(held) > 0 ? held->items[held->first].time_s : NAN;
}

void held_finish(struct held *held)
{
    free(held->items);
    *held = (struct held){0};
}
