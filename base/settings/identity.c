#include "base/settings/identity.h"

#include <sys/utsname.h>

#include "base/text.h"

const char *const source_kind_names[] = {"unknown", "sensor", "recording", "simulator", NULL};

struct identity_settings identity_defaults(void)
{
    struct identity_settings identity = {0};
    struct utsname system;
    if (uname(&system) == 0)
        text_copy(identity.gateway_id, sizeof identity.gateway_id, system.nodename);
    return identity;
}
