/* The annotations in an EDF+ data record: lists of "+ONSET\25DURATION\24TEXT\24...\0". */
#pragma once

#include "recording/edf/header.h"

/* When the record starts, counted from the header's time, or NAN if it does not say. */
double edf_record_onset_s(const struct edf_header *header, const char *record);

/* Calls the handler for each that has a text, with `origin_s` taken off its onset. */
void edf_record_annotations(const struct edf_header *header, const char *record, double origin_s,
                            annotation_handler *handler, void *context);
