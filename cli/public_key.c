/* breathctl public-key: what a server with SMART Backend Services needs to know this gateway by. */
#include <string.h>

#include "cli/client.h"
#include "cli/options.h"
#include "uplink/http/assertion.h"

static bool has_equal(const json_t *keys, const json_t *key)
{
    for (size_t i = 0; i < json_array_size(keys); i++)
        if (json_equal(json_array_get(keys, i), key))
            return true;
    return false;
}

static bool print_keys(const struct config *config, const char *name, struct error *error)
{
    json_auto_t *keys = json_array();
    for (size_t i = 0; i < config->receiver_count; i++) {
        const struct receiver_settings *receiver = &config->receivers[i];
        if (!*receiver->oauth_private_key_file || (name && strcmp(name, receiver->name) != 0))
            continue;
        json_auto_t *key = assertion_public_key(receiver, error);
        if (!key)
            return FAIL_AT(error, "receiver '%s'", receiver->name);
        if (!has_equal(keys, key))
            json_array_append(keys, key);
    }
    if (json_array_size(keys) == 0)
        return FAIL(error, "%s: no receiver %shas an oauth_private_key_file", config->path,
                    name ? "of that name " : "");
    json_auto_t *set = json_pack("{sO}", "keys", keys);
    json_dumpf(set, stdout, JSON_INDENT(2));
    putchar('\n');
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL, *name = NULL;
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        {"receiver", "NAME", "only this one's key", .text = &name},
        {0},
    };
    if (!options_parse(&public_key_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    return status_of(config && print_keys(config, name, error));
}

const struct command public_key_command = {
    "public-key", NULL, "Print the key that a SMART server knows the gateway by", run};
