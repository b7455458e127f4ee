#include "hal/timesync.h"

#include <sys/timex.h>

/* The kernel's largest error estimate, which it also takes on when the clock is set by hand. */
static const long UNSYNCHRONISED_ERROR_US = 16000000;

bool timesync_is_synchronised(void)
{
    struct timex kernel = {0};
    return adjtimex(&kernel) >= 0 && kernel.maxerror < UNSYNCHRONISED_ERROR_US;
}
