#include "hal/modbus/map.h"

#include <math.h>
#include <string.h>

#include "model/signal.h"

static const enum signal_id SIGNAL_OF[] = {
    [CONCENTRATOR_PURITY] = SIGNAL_PURITY,
    [CONCENTRATOR_FLOW] = SIGNAL_FLOW,
    [CONCENTRATOR_HOURS] = SIGNAL_RUNNING_HOURS,
    [CONCENTRATOR_ALARMS] = SIGNAL_ALARM_BITS,
};

bool map_is_empty(const struct modbus_settings *settings)
{
    for (size_t i = 0; i < CONCENTRATOR_VALUES; i++)
        if (settings->registers[i].address >= 0)
            return false;
    return true;
}

static int word_count(const struct register_settings *place)
{
    bool is_bit = place->function == FUNCTION_COIL || place->function == FUNCTION_DISCRETE;
    return is_bit || place->type == REGISTER_UINT16 || place->type == REGISTER_INT16 ? 1 : 2;
}

/* By hand, since the float helpers of libmodbus 3.1.6 mix up the bytes. */
static uint32_t join_words(const struct register_settings *place, const uint16_t *words)
{
    if (word_count(place) == 1)
        return words[0];
    bool low_first = place->word_order == WORDS_LOW_FIRST;
    return (uint32_t)words[low_first] << 16 | words[!low_first];
}

static double decode(enum register_type type, uint32_t bits)
{
    float real;
    memcpy(&real, &bits, sizeof real);
    switch (type) {
    case REGISTER_INT16:
        return (int16_t)bits;
    case REGISTER_INT32:
        return (int32_t)bits;
    case REGISTER_FLOAT32:
        return real;
    default:
        return bits;
    }
}

static enum link_result read_value(struct link *link, const struct register_settings *place,
                                   enum concentrator_value which, double *value,
                                   struct error *error)
{
    uint16_t words[2];
    enum link_result result =
        link_read(link, place->function, place->address, word_count(place), words, error);
    if (result != LINK_OK)
        return result;
    uint32_t bits = join_words(place, words);
    double number = which == CONCENTRATOR_ALARMS ? bits : decode(place->type, bits) * place->scale;
    if (!signal_is_possible(&signal_catalogue[SIGNAL_OF[which]], number)) {
        error_set(error, "%g is not possible; check the register's type, word_order and scale",
                  number);
        return LINK_REFUSED;
    }
    *value = number;
    return LINK_OK;
}

enum link_result map_read(struct link *link, const struct modbus_settings *settings,
                          struct concentrator_reading *reading, struct error *error)
{
    double values[CONCENTRATOR_VALUES] = {NAN, NAN, NAN, NAN};
    enum link_result outcome = LINK_OK;
    for (int i = 0; i < CONCENTRATOR_VALUES; i++) {
        if (settings->registers[i].address < 0)
            continue;
        enum link_result result = read_value(link, &settings->registers[i], i, &values[i], error);
        if (result == LINK_FAILED)
            return result;
        if (result == LINK_REFUSED) {
            error_prefix(error, "%s", concentrator_value_names[i]);
            outcome = result;
        }
    }
    double alarms = values[CONCENTRATOR_ALARMS];
    *reading = (struct concentrator_reading){
        .purity_percent = values[CONCENTRATOR_PURITY],
        .flow_l_min = values[CONCENTRATOR_FLOW],
        .running_h = values[CONCENTRATOR_HOURS],
        .alarm_bits = isnan(alarms) ? -1 : (int64_t)alarms & settings->alarm_mask,
    };
    return outcome;
}
