/* The results of `breathctl pap` for people: a summary in words, and charts. */
#pragma once

#include "cli/pap/results.h"

void pap_print_summary(const struct pap_results *results);
MUST_CHECK bool pap_save_plot(const struct pap_results *results, const char *path,
                              struct error *error);
