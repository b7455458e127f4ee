/* What the table of keys cannot say: how settings must fit together. Private to config/. */
#pragma once

#include "config/config.h"

/* The hooks of the table of keys. `settings` is the struct config. */
void rules_begin_receiver(void *settings, void *field, int line);
void rules_begin_point(void *settings, void *field, int line);
void rules_begin_simulator(void *settings, void *field, int line);

bool rules_check_oxygen_flow(const void *settings, struct error *error);
bool rules_check_slots(const void *settings, struct error *error);
bool rules_check_trend(const void *settings, struct error *error);
bool rules_check_prescription(const void *settings, struct error *error);
bool rules_check_pap(const void *settings, struct error *error);
bool rules_check_modbus(const void *settings, struct error *error);

/* Of the receiver read last. */
bool rules_check_receiver(const void *settings, struct error *error);

/* Once all is read: settles the source, and checks across sections. */
MUST_CHECK bool rules_finish(struct config *config, struct error *error);
