#include "base/settings/modbus.h"

#include <stddef.h>

const char *const parity_names[] = {"none", "even", "odd", NULL};
const char *const register_function_names[] = {"holding", "input", "coil", "discrete", NULL};
const char *const register_type_names[] = {"uint16", "int16", "uint32", "int32", "float32", NULL};
const char *const word_order_names[] = {"high_first", "low_first", NULL};
const char *const concentrator_value_names[] = {"purity", "flow", "hours", "alarms", NULL};

struct modbus_settings modbus_defaults(void)
{
    struct modbus_settings settings = {
        .link = {.baud = 9600, .stop_bits = 1, .port = 502, .unit_id = 1, .timeout_s = 1},
        .poll_interval_s = 60,
        .low_purity_percent = 82, /* where concentrators commonly light their own warning */
        .alarm_mask = -1,
    };
    for (size_t i = 0; i < CONCENTRATOR_VALUES; i++)
        settings.registers[i] = (struct register_settings){.address = -1, .scale = 1};
    return settings;
}
