/* A topic of ./run accuracy. It is linked like a unit test, so it can use tests/support/. */
#pragma once

#include <stdio.h>

#include "tests/support/suite.h"

/* Prints Markdown tables as they stand in docs/figures.md, with a blank line after each. */
void print_figures(void);
