/* Gathers the nights of a ResMed card from all of its files. */
#pragma once

#include "recording/resmed/calendar.h"
#include "recording/resmed/files.h"

/* Files with a wrong date are named, and taken off the list. */
MUST_CHECK bool resmed_gather_nights(struct resmed_calendar *calendar, struct resmed_files *files,
                                     int32_t today, struct error *error);
