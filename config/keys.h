/* The keys of breathd.yaml. Private to config/. */
#pragma once

#include "config/schema.h"

/* The section that describes a struct config. */
extern const struct key config_keys;
