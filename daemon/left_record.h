/* The record of a failure that breathctl setup left beside the database, and never handed over. */
#pragma once

#include "patient/patient.h"

/* Stores and removes it, once no setup holds its lock. */
void left_record_tick(struct patient *patient, const char *database);
