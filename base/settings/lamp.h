/* A lamp or buzzer that shows an open alert. Set an LED, a coil, both or neither. */
#pragma once

struct lamp_settings {
    char led[64]; /* a name under /sys/class/leds; empty for none */
    int coil;     /* on the Modbus link, counted from 0; 0 to 65535, or -1 for none */
    int unit_id;  /* of the device that has the coil; 1 to 247, or 0 for the link's own */
};

struct lamp_settings lamp_defaults(void);
