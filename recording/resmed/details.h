/* The device's own figures for each session of a ResMed card: its PLD and EVE files. */
#pragma once

#include "recording/resmed/calendar.h"
#include "recording/resmed/files.h"

/* Adds the counts of events, and the time of use and the medians that the calendar lacks. */
void resmed_read_details(struct resmed_files *files, struct resmed_calendar *calendar);
