#include "base/settings/belts.h"

#include <stddef.h>

const char *const posture_names[] = {"back", "front", "left", "right", NULL};
const char *const belts_method_names[] = {"none", "least-squares", "ratio", "known-volume", NULL};

struct belts_settings belts_settings_defaults(void)
{
    return (struct belts_settings){
        .calibration_file = "/var/lib/breathd/belts-calibration",
        /* The rib cage moves more air than the abdomen does for the same stretch. */
        .ratio = 2,
        .posture = POSTURE_BACK,
        .posture_levels = {0, 1, 2, 3},
    };
}
