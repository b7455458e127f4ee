/* The Modbus link, and where a concentrator keeps its readings. */
#pragma once

#include <stdbool.h>

enum parity {
    PARITY_NONE,
    PARITY_EVEN,
    PARITY_ODD,
};

enum register_function {
    FUNCTION_HOLDING,  /* code 3 */
    FUNCTION_INPUT,    /* code 4 */
    FUNCTION_COIL,     /* code 1; one bit, whatever the type */
    FUNCTION_DISCRETE, /* code 2; one bit, whatever the type */
};

enum register_type {
    REGISTER_UINT16,
    REGISTER_INT16,
    REGISTER_UINT32,
    REGISTER_INT32,
    REGISTER_FLOAT32,
};

enum word_order {
    WORDS_HIGH_FIRST,
    WORDS_LOW_FIRST,
};

enum concentrator_value {
    CONCENTRATOR_PURITY, /* percent */
    CONCENTRATOR_FLOW,   /* L/min */
    CONCENTRATOR_HOURS,
    CONCENTRATOR_ALARMS,
    CONCENTRATOR_VALUES,
};

/* Each in the order of its enum, and NULL-terminated. */
extern const char *const parity_names[];
extern const char *const register_function_names[];
extern const char *const register_type_names[];
extern const char *const word_order_names[];
extern const char *const concentrator_value_names[];

/* Set `device` for RTU or `host` for TCP, not both. With neither there is no link. */
struct link_settings {
    char device[128]; /* the serial port */
    int baud;         /* a standard rate from 1200 to 115200 */
    int parity;       /* enum parity */
    int stop_bits;    /* 1 or 2 */
    char host[128];   /* a name or an address */
    int port;         /* 1 to 65535 */
    int unit_id;      /* 1 to 247; over TCP also 255 */
    double timeout_s; /* for a reply; 0.05 to 30 */
};

struct register_settings {
    int address;    /* as sent, counted from 0; 0 to 65535, or -1 if the device lacks the value */
    int function;   /* enum register_function */
    int type;       /* enum register_type */
    int word_order; /* enum word_order; for the 32-bit types */
    double scale;   /* what one count is worth; 1e-9 to 1e9. Not applied to the alarms. */
};

struct modbus_settings {
    struct link_settings link;
    double poll_interval_s;    /* 0.1 to 3600 */
    double low_purity_percent; /* below this the daemon raises a technical alert; 21 to 100 */
    int alarm_mask;            /* the bits of the alarm register that are alarms; -1 for all */
    struct register_settings registers[CONCENTRATOR_VALUES];
};

struct modbus_settings modbus_defaults(void);

static inline bool link_is_set(const struct link_settings *link)
{
    return link->device[0] || link->host[0];
}
