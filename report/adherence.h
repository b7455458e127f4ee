/* Adherence to CPAP in the dates that a report shows. */
#pragma once

#include "trend/adherence.h"
#include "trend/timeline.h"

/* Words it. False, with nothing written, if no night was reported in those dates. */
bool report_adherence(char text[ADHERENCE_TEXT_SIZE], const struct timeline *shown, int64_t now_s);
