/* The page's style sheet. */
#pragma once

#include "report/event_list.h"
#include "report/figures.h"

/* It is told what the page holds, so that it can shrink that to one sheet of paper. */
void style_print(FILE *out, const struct report_status *status, const struct figures *figures,
                 const struct event_list *events);
