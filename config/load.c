#include "config/load.h"

#include <math.h>

#include "config/encoding.h"
#include "config/file.h"
#include "config/rules.h"
#include "config/schema.h"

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
    if (size > CONFIG_MAX_BYTES)
        return FAIL(error, "%s: larger than %d KiB, so not a config", path,
                    CONFIG_MAX_BYTES / 1024);
    config->use.prescribed_h = NAN;           /* its default depends on the profile */
    config->belts.calibration_file[0] = '\0'; /* and this one on where the database is */
    size_t length;
    AUTO(free) char *yaml = encoding_to_yaml(bytes, size, &length, error);
    return (yaml && schema_read(config, yaml, length, error) && rules_finish(config, error)) ||
           FAIL_AT(error, "%s", path);
}

bool config_load(struct config *config, const char *path, struct error *error)
{
    CLEANUP(config_file_finish) struct config_file file = {0};
    return config_file_read(&file, path, error) &&
           config_parse(config, path, file.bytes, file.size, error);
}
