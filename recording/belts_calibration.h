/* The belts' calibration file: a line that names the format, then a line for each posture. */
#pragma once

#include "base/error.h"
#include "base/settings/belts.h"

/* A file that does not exist is no calibration, and no error. On failure there is none either. */
MUST_CHECK bool belts_calibration_read(const char *path, struct belts_calibration *calibration,
                                       struct error *error);

/* After a power cut the file is the old one or the new one, whole. */
MUST_CHECK bool belts_calibration_write(const char *path,
                                        const struct belts_calibration *calibration,
                                        struct error *error);
