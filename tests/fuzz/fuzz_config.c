/* Any bytes as breathd.yaml. */
#include <assert.h>
#include <stdint.h>
#include <string.h>

#include "config/compare.h"
#include "config/keys.h"
#include "config/load.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct config config;
    struct error error = {""};
    if (!config_parse(&config, CONFIG_DEFAULT_PATH, data, size, &error)) {
        assert(strstr(error.text, CONFIG_DEFAULT_PATH ": ") && !strchr(error.text, '\n'));
        return 0;
    }
    assert(config.receiver_count <= CONFIG_MAX_RECEIVERS);
    assert(config_check_source(&config, &error) || error.text[0]);
    for (const struct key *key = config_keys.keys; key->name; key++)
        assert(config_same(&config, &config, key->name));
    return 0;
}
