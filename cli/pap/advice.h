/* Notes on results that most likely come from reading a recording the wrong way. */
#pragma once

#include "cli/pap/results.h"

void pap_advise(const struct pap_results *results);
