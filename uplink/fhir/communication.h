/* A message that is neither an alert nor a dated measurement, such as an acknowledgement. */
#pragma once

#include "uplink/fhir/entry.h"

/* Adds a Communication with the message's type and sentence, and a person's note if it has one. */
void fhir_communication(const struct fhir_source *source);
