/* The results of `breathctl pap` as charts. */
#pragma once

#include "cli/pap/results.h"

void pap_print_charts(const struct pap_results *results);
MUST_CHECK bool pap_save_plot(const struct pap_results *results, const char *path,
                              struct error *error);
