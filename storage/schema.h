/* The gateway's tables, which the files under schema/ make. Private to storage/. */
#pragma once

#include "sql/schema.h"

extern const struct schema gateway_schema;
