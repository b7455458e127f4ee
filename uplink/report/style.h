/* The page's style sheet. */
#pragma once

#include <stdio.h>

/* `height_px` is about how tall the page is when printed, so that it can shrink to one sheet. */
void style_print(FILE *out, double height_px);
