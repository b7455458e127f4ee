#include "base/settings/receiver.h"

#include <stddef.h>

const char *const topic_names[] = {"clinical", "technical", "summary", NULL};
const char *const receiver_format_names[] = {"json", "fhir", NULL};

struct receiver_settings receiver_defaults(void)
{
    return (struct receiver_settings){
        .format = RECEIVER_JSON,
        .topics = {true, true, true},
        .timeout_s =
            30, /* the upper end of what Standard Webhooks advises; mobile links are slow */
        .bundle_size = 8, /* what Medplum takes in a transaction with conditional entries */
        .poll_interval_s = 900,
    };
}
