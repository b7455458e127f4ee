/* The two kinds of export. Both print to stdout; check the store afterwards. */
#pragma once

#include "base/civil.h"
#include "cli/extract.h"
#include "cli/table.h"
#include "trend/timeline.h"

/* What --list takes, NULL-terminated. The first is the default. */
extern const char *const export_list_names[];

void export_table(const struct extract *extract, int list, enum format format);
void export_fhir(const struct extract *extract);

/* The range as instants; the end is not included. */
static inline int64_t export_from_s(const struct extract *extract)
{
    return civil_local_time(extract->first_day, 0);
}

static inline int64_t export_to_s(const struct extract *extract)
{
    return civil_local_time(extract->last_day + 1, 0);
}

/* Visits each slot in the range, oldest first. A verdict that was lost has no known value. */
typedef void export_slot_fn(const struct slot *slot, const struct verdict *verdict, void *context);
void export_each_slot(const struct extract *extract, export_slot_fn *visit, void *context);
