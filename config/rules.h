/* What the table of keys cannot say: how settings must fit together. Private to config/. */
#pragma once

#include "config/config.h"

void rules_begin_receiver(struct config *config, void *receiver, int line);
void rules_begin_simulator(struct config *config, void *simulator, int line);

bool rules_check_timezone(const struct config *config, struct error *error);
bool rules_check_slots(const struct config *config, struct error *error);
bool rules_check_trend(const struct config *config, struct error *error);
bool rules_check_pap(const struct config *config, struct error *error);
bool rules_check_modbus(const struct config *config, struct error *error);

/* Of the receiver read last. */
bool rules_check_receiver(const struct config *config, struct error *error);

/* Once all is read: settles the source, and checks across sections. */
MUST_CHECK bool rules_finish(struct config *config, struct error *error);
