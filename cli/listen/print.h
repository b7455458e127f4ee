/* A received message, for a person at a terminal. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "uplink/json.h"

/* Takes any JSON object, and prints none of its control characters. */
void listen_print(FILE *out, const json_t *message, bool verified);
