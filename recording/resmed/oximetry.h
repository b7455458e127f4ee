/* The SAD and SA2 files of a ResMed card, which it writes whether or not an oximeter is attached.
 */
#pragma once

#include "recording/resmed/calendar.h"
#include "recording/resmed/files.h"

/* Gives each night its oximetry figures. A file that cannot be read is reported and left out. */
void resmed_read_oximetry(struct resmed_files *files, struct resmed_calendar *calendar);
