#include "base/settings/lamp.h"

struct lamp_settings lamp_defaults(void)
{
    return (struct lamp_settings){.coil = -1};
}
