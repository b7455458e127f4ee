#include "hal/bluetooth/identify.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "hal/bluetooth/o2ring.h"
#include "hal/bluetooth/plx.h"

const char *const oximeter_kind_names[] = {"other", "standard", "o2ring", "unsupported", NULL};

bool bluetooth_parse_address(const char *text, char address[BLUETOOTH_ADDRESS_SIZE],
                             struct error *error)
{
    bool is_valid = strlen(text) == BLUETOOTH_ADDRESS_SIZE - 1;
    for (size_t i = 0; is_valid && text[i]; i++) {
        bool is_separator = i % 3 == 2;
        is_valid = is_separator ? strchr(":-", text[i]) != NULL : isxdigit((unsigned char)text[i]);
        address[i] = (char)(is_separator ? ':' : toupper((unsigned char)text[i]));
    }
    address[BLUETOOTH_ADDRESS_SIZE - 1] = '\0';
    return is_valid ||
           FAIL(error,
                "'%.40s' is no Bluetooth address such as C4:7F:51:02:9A:3E; see breathctl "
                "oximeter find",
                text);
}

enum oximeter_kind oximeter_kind_of_service(const char *uuid)
{
    static const char *const services[] = {PLX_SERVICE, O2RING_SERVICE, O2RING_S_SERVICE, NULL};
    return OXIMETER_STANDARD + text_choice(uuid, services);
}

enum oximeter_kind oximeter_kind_of_name(const char *name)
{
    static const char *const family[] = {"O2Ring", "Checkme", "SleepU"};
    for (size_t i = 0; i < COUNT_OF(family); i++)
        if (strcasestr(name, family[i]))
            return OXIMETER_O2RING;
    return OXIMETER_NONE;
}
