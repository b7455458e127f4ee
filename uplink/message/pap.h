/* Adherence in the report of a night. */
#pragma once

#include <jansson.h>

#include "base/cleanup.h"
#include "trend/adherence.h"

/* The object that messages and `breathctl pap` both give. */
MUST_CHECK json_t *json_adherence(const struct adherence *adherence);

/* Adds it to the data and to the sentence of a message from message_pap_report(). */
void message_add_adherence(json_t *message, const struct adherence *adherence);
