/* One line for each event, on standard error, which systemd puts in the journal. */
#pragma once

#include <sys/syslog.h>

#include "base/cleanup.h"

/* Prints "event: text". Never give it a secret, a patient's identity or a message's text. */
void ward_log(int priority, const char *event, const char *format, ...) PRINTF_LIKE(3, 4);
