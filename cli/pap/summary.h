/* The results of `breathctl pap` in words. */
#pragma once

#include "cli/pap/results.h"

void pap_print_summary(const struct pap_results *results);
