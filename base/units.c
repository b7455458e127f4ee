#include "base/units.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

static const struct unit units[] = {
    {"Pa", QUANTITY_PRESSURE, 1, " pa pascal pascals "},
    {"hPa", QUANTITY_PRESSURE, 100, " hpa hectopascal "},
    {"kPa", QUANTITY_PRESSURE, 1000, " kpa kilopascal "},
    {"mbar", QUANTITY_PRESSURE, 100, " mbar millibar mb "},
    {"bar", QUANTITY_PRESSURE, 1e5, " bar "},
    {"cmH2O", QUANTITY_PRESSURE, PA_PER_CMH2O, " cmh2o cmh20 cmwc cmws cmaq cmwater "},
    {"mmH2O", QUANTITY_PRESSURE, PA_PER_CMH2O / 10, " mmh2o mmh20 mmwc mmws mmaq "},
    {"inH2O", QUANTITY_PRESSURE, PA_PER_CMH2O * 2.54, " inh2o inh20 inwc "},
    {"mmHg", QUANTITY_PRESSURE, 133.322387, " mmhg torr "},
    {"psi", QUANTITY_PRESSURE, 6894.757293, " psi psig "},
    {"L/s", QUANTITY_FLOW, 1, " ls lsec lps ls1 lpers lpersec "},
    {"L/min", QUANTITY_FLOW, 1 / 60.0, " lmin lm lpm lmin1 lpermin slm slpm "},
    {"L/h", QUANTITY_FLOW, 1 / 3600.0, " lh lhr lph "},
    {"mL/s", QUANTITY_FLOW, 1e-3, " mls mlsec mlps mls1 mlpers ccs "},
    {"mL/min", QUANTITY_FLOW, 1e-3 / 60, " mlmin mlpm mlmin1 mlpermin ccmin sccm "},
    {"m3/s", QUANTITY_FLOW, 1000, " m3s "},
    {"L", QUANTITY_VOLUME, 1, " l litre litres liter liters "},
    {"mL", QUANTITY_VOLUME, 1e-3, " ml cc cm3 millilitre milliliter "},
    {"V", QUANTITY_VOLTAGE, 1, " v volt volts "},
    {"mV", QUANTITY_VOLTAGE, 1e-3, " mv millivolt millivolts "},
    {"uV", QUANTITY_VOLTAGE, 1e-6, " uv microvolt microvolts "},
    {"s", QUANTITY_TIME, 1, " s sec secs second seconds sek sekunden "},
    {"cs", QUANTITY_TIME, 1e-2, " cs centisec centiseconds "},
    {"ms", QUANTITY_TIME, 1e-3,
     " ms msec msecs millis millisec millisecs millisecond milliseconds "},
    {"us", QUANTITY_TIME, 1e-6,
     " us usec usecs micros microsec microsecs microsecond microseconds "},
    {"ns", QUANTITY_TIME, 1e-9, " ns nsec nanos nanosec nanosecond nanoseconds "},
    {"min", QUANTITY_TIME, 60, " min mins minute minutes "},
    {"h", QUANTITY_TIME, 3600, " h hr hrs hour hours "},
};

const struct unit *unit_find(const char *spelling)
{
    char folded[64], key[24] = " ";
    size_t length = 1;
    text_fold(folded, sizeof folded, spelling, FOLD_CASE_AND_ACCENTS);
    for (const char *at = folded; *at && length < sizeof key - 2; at++) {
        if (isalnum((unsigned char)*at))
            key[length++] = *at;
        else if (strncmp(at, "μ", strlen("μ")) == 0)
            key[length++] = 'u';
    }
    key[length] = ' ';
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strstr(units[i].spellings, key))
            return &units[i];
    return NULL;
}

bool unit_factor(const char *from, const char *to, double *factor)
{
    const struct unit *given = unit_find(from);
    const struct unit *wanted = unit_find(to);
    if (!given || !wanted || given->quantity != wanted->quantity)
        return false;
    *factor = given->size / wanted->size;
    return true;
}

void unit_list(char *to, size_t size, enum quantity quantity)
{
    const char *names[COUNT_OF(units) + 1] = {NULL};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].quantity == quantity)
            names[count++] = units[i].name;
    text_list_choices(to, size, names);
}
