#include "config/load.h"

#include "config/file.h"
#include "config/keys.h"
#include "config/rules.h"

static bool set_absolute_path(struct config *config, const char *path)
{
    AUTO(free) char *here = path[0] == '/' ? NULL : getcwd(NULL, 0);
    return snprintf(config->path, sizeof config->path, "%s%s%s", here ? here : "", here ? "/" : "",
                    path) < CONFIG_PATH_SIZE;
}

bool config_parse(struct config *config, const char *path, const void *bytes, size_t size,
                  struct error *error)
{
    config_init(config);
    if (!set_absolute_path(config, path))
        return FAIL(error, "%s: the path is longer than %d bytes", path, CONFIG_PATH_SIZE - 1);
    config->belts.calibration_file[0] = '\0'; /* its default depends on where the database is */
    return (schema_read(&config_keys, config, config->path, bytes, size, error) &&
            rules_finish(config, error)) ||
           FAIL_AT(error, "%s", path);
}

bool config_load(struct config *config, const char *path, struct error *error)
{
    CLEANUP(config_file_finish) struct config_file file = {0};
    return config_file_read(&file, path, error) &&
           config_parse(config, path, file.bytes, file.size, error);
}
