/* The HTML report that travels with a clinical alert. */
#pragma once

#include "daemon/archive.h"

/* Adds the report of the days up to `today`, but only if a receiver of the message asks for it. */
void attach_report(struct job *job, json_t *message, int32_t today);
