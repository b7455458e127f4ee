/* Gathers the rates of the open slot's phases, and works out the slot's own from them. */
#pragma once

#include "patient/faults.h"

/* What a slot's rates say of where they came from. */
enum rate_origin {
    ORIGIN_UNKNOWN, /* there are too few, or no concentrator could be in them */
    ORIGIN_PERSON,
    ORIGIN_MACHINE, /* they are too constant to be a person's */
};

/* Takes back the rates that the phase shows to have been a machine's. */
void slot_rates_withdraw(struct patient *patient, const struct phase *phase, double start_s);

/* `stored` tells that the phase itself is being stored. If not, its rate waits in `patient->rates`.
 */
void slot_rates_add(struct patient *patient, const struct phase *phase, double start_s,
                    bool stored);

/* For a phase whose ripple a flow sensor took out. */
void slot_rates_note_cleared(struct patient *patient, const struct phase *phase, double start_s);

/* Of the rates in a span. If most were cleared of ripple, a constant one is a ventilator's. */
enum rate_origin slot_rates_origin(struct transaction *work, int64_t from_s, int64_t to_s);

/* The open slot with its rate and medians, as it ends. What was gathered for it is deleted. */
struct slot slot_rates_measure(struct transaction *work, enum rate_origin *origin);

/* Raises or ends the technical alert on rates that are too constant, and takes such rates back. */
void slot_rates_report(struct patient *patient, enum rate_origin origin);
