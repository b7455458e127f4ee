#include "uplink/json.h"

#include <math.h>

#include "base/memory.h"
#include "base/text.h"

json_t *json_measure(double value, int decimals)
{
    double scale = pow(10, decimals);
    double rounded = round(value * scale) / scale + 0.0; /* adding zero turns -0 into 0 */
    return isfinite(rounded) ? json_real(rounded) : json_null();
}

json_t *json_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    if (string)
        return string;
    AUTO(free) char *mended = memory_copy_text(text);
    text_make_printable(mended);
    return json_string(mended);
}

double json_get_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *json_get_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_t *json_concentrator(const struct concentrator_reading *reading)
{
    return json_pack("{so so so so}", "purity_percent", json_measure(reading->purity_percent, 1),
                     "flow_l_min", json_measure(reading->flow_l_min, 2), "running_h",
                     json_measure(reading->running_h, 1), "alarm_bits",
                     reading->alarm_bits < 0 ? json_null() : json_integer(reading->alarm_bits));
}
