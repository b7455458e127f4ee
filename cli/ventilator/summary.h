/* What a run of the ventilator came to. */
#pragma once

#include "cli/ventilator/session.h"

/* As text or JSON. CSV has had its rows already. */
void ventilator_summary_print(const struct session *session);

MUST_CHECK bool ventilator_summary_plot(const struct session *session, const char *path,
                                        struct error *error);
