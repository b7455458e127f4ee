/* Young's C statistic: whether neighbours in a series are more alike than chance would have it. */
#pragma once

#include <stddef.h>

/* Near 1 for a steady climb or fall, about 0 for noise. NAN if constant, or shorter than three. */
double young_c(const double *values, size_t count);

/* The standard error of C in a series with no trend. */
double young_standard_error(size_t count);
