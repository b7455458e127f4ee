/* The two kinds of export. Both print to stdout; check the store afterwards. */
#pragma once

#include "cli/extract.h"
#include "cli/table.h"

/* What --list takes, NULL-terminated. The first is the default. */
extern const char *const export_list_names[];

void export_table(const struct extract *extract, int list, enum format format);

/* Bundles of at most `bundle_size` entries, one to a line. */
void export_fhir(const struct extract *extract, size_t bundle_size);
