/* breathctl backup: a consistent copy of the database, while the daemon runs or not. */
#include <string.h>

#include "cli/client.h"
#include "cli/options.h"
#include "storage/open.h"

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    const struct cli_option options[] = {CONFIG_OPTION(&path), {0}};
    struct operands file = {.min = 1, .max = 1};
    if (!options_parse(&backup_command, options, argc, argv, &file, error))
        return STATUS_USAGE;
    if (strcmp(file.words[0], "-") == 0)
        return USAGE(error, "a backup needs a file's name");
    AUTO(free) struct config *config = client_config(path, error);
    AUTO(store_close)
    struct store *store = config ? store_open_read_only(config->storage.database, error) : NULL;
    if (!store || !store_backup(store, file.words[0], error))
        return STATUS_FAILED;
    if (!client_check_saved(config, error))
        fprintf(stderr, "The copy is out of date: %s.\n", error->text);
    printf("Saved and checked %s. It is a health record: keep it safe.\n", file.words[0]);
    return STATUS_OK;
}

const struct command backup_command = {"backup", "FILE", "Copy the database to a new file", run};
