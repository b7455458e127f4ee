/* breathctl join: gets the gateway's id and secret from a ward, and puts them in the config. */
#include "cli/join.h"

#include <libgen.h>
#include <openssl/rand.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/options.h"
#include "config/edit.h"
#include "uplink/base64.h"
#include "uplink/http/check.h"
#include "uplink/http/join.h"
#include "uplink/http/secret.h"

/* Without a final slash, or the path of a gateway that had joined it. */
static int address_length(const char *ward)
{
    const char *end = gateway_id_in_url(ward) ? strstr(ward, "/gateways/") : strchr(ward, '\0');
    while (end > ward && end[-1] == '/')
        end--;
    return (int)(end - ward);
}

/* The ward becomes the first receiver, and keeps any proxy and certificates of that one. */
static bool find_way(const struct config *config, const char *ward, struct receiver_settings *way,
                     struct error *error)
{
    *way = config->receiver_count ? config->receivers[0] : receiver_defaults();
    int length = address_length(ward);
    if (config->receiver_count && !gateway_id_in_url(way->url) &&
        (address_length(way->url) != length || strncmp(way->url, ward, (size_t)length) != 0))
        return FAIL(error,
                    "%s: its first receiver is not a ward, and joining would replace it; remove "
                    "it, or put this before it: - {name: ward, url: \"%.*s\"}",
                    config->path, length, ward);
    snprintf(way->url, sizeof way->url, "%.*s/join", length, ward);
    way->accept_commands = false;
    *way->signing_secret_file = *way->second_signing_secret_file = '\0';
    return receiver_check(way, &config->identity, error) || FAIL_AT(error, "the ward's address");
}

/* Each code has a file of its own, so that a secret in use is not lost if joining fails. */
static bool name_secret_file(const struct config *config, const struct join_code *code, char *path,
                             size_t size, struct error *error)
{
    char folder[CONFIG_PATH_SIZE];
    text_copy(folder, sizeof folder, config->path);
    AUTO(free) char *whole = realpath(dirname(folder), NULL);
    if (!whole || access(whole, W_OK) != 0)
        return FAIL(error, "%s: cannot be written: %m; try with sudo", config->path);
    return (size_t)snprintf(path, size, "%s/ward-%.4s.secret", whole, code->text) < size ||
           FAIL(error, "%s: the path is too long", config->path);
}

/* The daemon reads the config by the file's group, or as packaged by its folder's. */
static bool share_like_config(const struct config *config, const char *path)
{
    char folder_path[RECEIVER_PATH_SIZE];
    text_copy(folder_path, sizeof folder_path, path);
    struct stat file, folder;
    if (stat(config->path, &file) != 0 || stat(dirname(folder_path), &folder) != 0)
        return false;
    bool by_folder = file.st_gid == 0 && (file.st_mode & S_IROTH) && !(folder.st_mode & S_IXOTH);
    return chown(path, file.st_uid, by_folder ? folder.st_gid : file.st_gid) == 0 &&
           chmod(path, S_IRUSR | S_IWUSR | S_IRGRP) == 0;
}

static bool make_secret_file(const struct config *config, const char *path, struct error *error)
{
    unsigned char key[32];
    if (RAND_bytes(key, sizeof key) != 1)
        return FAIL(error, "no random numbers are to be had");
    AUTO(free) char *encoded = base64_encode(key, sizeof key);
    char line[64];
    struct config_file file = {line, (size_t)snprintf(line, sizeof line, "whsec_%s\n", encoded)};
    return config_file_write(&file, path, error) &&
           (share_like_config(config, path) ||
            FAIL(error, "%s: cannot be given the config's owner: %m", path));
}

static struct join_setting *add_setting(struct joined *joined, const char *key, const char *text)
{
    struct join_setting *setting = &joined->settings[joined->count++];
    *setting = (struct join_setting){key};
    text_copy(setting->text, sizeof setting->text, text);
    return setting;
}

bool join_ward(const struct config *config, const char *ward, const char *code,
               struct joined *joined, struct error *error)
{
    struct join_code parsed;
    struct receiver_settings way;
    char path[RECEIVER_PATH_SIZE];
    CLEANUP(secret_wipe) struct secret secret;
    struct gateway_id id;
    if (!join_code_parse(code, &parsed, error) || !find_way(config, ward, &way, error) ||
        !name_secret_file(config, &parsed, path, sizeof path, error) ||
        (access(path, F_OK) != 0 && !make_secret_file(config, path, error)) ||
        !secret_read(path, &secret, error) ||
        !join_exchange(&way, &parsed, secret.text, &id, error))
        return false;
    joined->count = 0;
    add_setting(joined, "gateway_id", id.text);
    snprintf(add_setting(joined, "receivers.url", "")->text, RECEIVER_URL_SIZE, "%.*s/gateways/%s",
             address_length(ward), ward, id.text);
    if (config->receiver_count == 0)
        add_setting(joined, "receivers.name", "ward");
    add_setting(joined, "receivers.signing_secret_file", path);
    add_setting(joined, "receivers.accept_commands", "true")->is_word = true;
    if (*config->join.code)
        add_setting(joined, "join.code", "");
    return true;
}

static bool write_config(const char *path, const struct joined *joined, struct error *error)
{
    CLEANUP(config_file_finish) struct config_file file = {0};
    if (!config_file_read(&file, path, error) || !config_file_decode(&file, error))
        return false;
    for (const struct join_setting *one = joined->settings; one < joined->settings + joined->count;
         one++)
        if (!(one->is_word ? config_edit_word : config_edit_text)(&file, one->key, one->text,
                                                                  error))
            return FAIL_AT(error, "%s", path);
    return config_file_write(&file, path, error);
}

static bool tell_daemon(const struct config *config, struct error *error)
{
    if (!client_can_connect(config)) {
        puts("breathd is not running. Run breathctl setup, or start it and run breathctl "
             "test-alert.");
        return true;
    }
    json_auto_t *reply = client_command(config, "reload", error);
    if (reply)
        puts("breathd is running the new config. Check it with breathctl test-alert.");
    return reply;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL, *ward = NULL, *code = NULL;
    const struct cli_option options[] = {
        {"ward", "URL", "the ward's address (default: join.ward)", .text = &ward},
        {"code", "CODE", "from the ward's technician (default: join.code)", .text = &code},
        CONFIG_OPTION(&path),
        {0},
    };
    if (!options_parse(&join_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_exact_config(path, error);
    if (!config)
        return STATUS_FAILED;
    ward = ward ? ward : config->join.ward;
    code = code ? code : config->join.code;
    if (!*ward || !*code)
        return USAGE(error, "give --ward and --code");
    struct joined joined;
    if (!join_ward(config, ward, code, &joined, error) ||
        !write_config(config->path, &joined, error))
        return STATUS_FAILED;
    printf("This gateway has joined as %s.\n", joined.settings[0].text);
    return status_of(tell_daemon(config, error));
}

const struct command join_command = {"join", NULL, "Join a ward with a code", run};
