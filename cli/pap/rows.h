/* The results of `breathctl pap` for programs: each list as a table, or all of them as JSON. */
#pragma once

#include "cli/pap/results.h"
#include "cli/table.h"

enum pap_list {
    PAP_LIST_NIGHTS,
    PAP_LIST_INTERVALS,
    PAP_LIST_EVENTS,
    PAP_LIST_BREATHS,
    PAP_LIST_PHASES,
};

/* "nights", "intervals", "events", "breaths", "phases", NULL */
extern const char *const pap_list_names[];

const struct column *pap_list_columns(enum pap_list list);

/* Breaths and phases are too many to keep, so their rows are printed as they come. */
void pap_print_breath(struct table *table, const struct pap_breath *breath);
void pap_print_phase(struct table *table, const struct phase *phase);

/* The rows of any other list. */
void pap_print_rows(struct table *table, enum pap_list list, const struct pap_results *results);

void pap_print_json(const struct pap_results *results);
