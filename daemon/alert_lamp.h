/* Keeps the lamp on while an alert is open and nobody has acknowledged it. */
#pragma once

#include "daemon/concentrator.h"
#include "hal/lamp.h"

struct alert_lamp {
    const struct lamp_settings *settings;
    struct patient *patient;
    const struct concentrator *concentrator; /* the lamp may be a coil on its Modbus link */
    bool on, known;
    double retry_s; /* on the real steady clock */
};

void alert_lamp_tick(struct alert_lamp *lamp);

/* Puts the lamp out, since nothing would do so later. */
void alert_lamp_stop(struct alert_lamp *lamp);
