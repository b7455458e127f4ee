#include "config/fallback.h"

#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "config/compare.h"
#include "config/file.h"
#include "config/load.h"
#include "config/syntax.h"

enum {
    MAX_BAD_LINES = 64,   /* one wrong indent can spoil every line of its section */
    MAX_LINES_BACK = 200, /* three times the shipped file */
};

struct copy_path {
    char text[PATH_MAX];
};

/* Both of the config's paths are absolute. */
static struct copy_path copy_path(const struct config *config)
{
    const char *database = config->storage.database;
    struct copy_path path;
    snprintf(path.text, sizeof path.text, "%.*s%s.last-good",
             (int)(strrchr(database, '/') - database), database, strrchr(config->path, '/'));
    return path;
}

static bool gives_config(const struct config_file *file, const struct config *config)
{
    AUTO(free) struct config *parsed = memory_new(1, sizeof *parsed);
    struct error ignored;
    char differences[2];
    if (!config_parse(parsed, config->path, file->bytes, file->size, &ignored))
        return false;
    config_list_differences(parsed, config, differences, sizeof differences);
    return !differences[0];
}

bool config_keep_copy(const struct config *config, struct error *error)
{
    CLEANUP(config_file_finish) struct config_file file = {0};
    CLEANUP(config_file_finish) struct config_file copy = {0};
    struct copy_path path = copy_path(config);
    if (!config_file_read(&file, config->path, error))
        return false;
    bool same = config_file_read(&copy, path.text, error) && copy.size == file.size &&
                memcmp(copy.bytes, file.bytes, file.size) == 0;
    return same || !gives_config(&file, config) || config_file_write(&file, path.text, error);
}

/* The line that an error of config_parse() names after its path, or 0. */
static long line_of(const struct error *error)
{
    const char *place = strstr(error->text, ": line ");
    return place ? strtol(place + strlen(": line "), NULL, 10) : 0;
}

/* Blanks that line. If it is blank already, the mistake began earlier, so the one before it goes.
 */
static bool blank_line(char *yaml, long line)
{
    char *chosen = NULL;
    for (char *start = yaml; start && line-- > 0;) {
        if (!strchr("#\r\n", start[strspn(start, " ")]))
            chosen = start;
        start = strchr(start, '\n');
        start = start ? start + 1 : NULL;
    }
    if (chosen)
        memset(chosen, ' ', strcspn(chosen, "\n"));
    return chosen != NULL;
}

static bool is_yaml(const char *yaml, struct error *error)
{
    CLEANUP(yaml_document_delete) yaml_document_t document = {0};
    return syntax_load(&document, yaml, strlen(yaml), error);
}

/* An open quote or bracket shows only further down. This looks for the one line that is to blame.
 */
static void blank_bad_syntax(char *yaml)
{
    struct error error;
    if (is_yaml(yaml, &error))
        return;
    long shown = strtol(error.text + strlen("line "), NULL, 10);
    for (long line = shown; line > 0 && line > shown - MAX_LINES_BACK; line--) {
        AUTO(free) char *trial = memory_copy_text(yaml);
        if (blank_line(trial, line) && is_yaml(trial, &error)) {
            blank_line(yaml, line);
            return;
        }
    }
}

/* A mistake with no line comes from the last check, by when every key has been read. */
bool config_load_good_lines(struct config *config, const char *path)
{
    CLEANUP(config_file_finish) struct config_file file = {0};
    struct error error;
    if (!config_file_read(&file, path, &error) || file.size > CONFIG_MAX_BYTES ||
        !config_file_decode(&file, &error))
        return false;
    blank_bad_syntax(file.bytes);
    for (int bad_lines = 0; bad_lines <= MAX_BAD_LINES; bad_lines++) {
        if (config_parse(config, path, file.bytes, file.size, &error))
            return true;
        if (line_of(&error) == 0)
            return config->storage.database[0] == '/' && config->control_socket[0] == '/';
        if (!blank_line(file.bytes, line_of(&error)))
            return false;
    }
    return false;
}

/* A trial config of the same name must not come upon the copy of the gateway's own. */
static bool is_copy_of_another(const struct config *config)
{
    AUTO(free) struct config *usual = memory_new(1, sizeof *usual);
    config_init(usual);
    return strcmp(config->path, usual->path) != 0 &&
           strcmp(copy_path(config).text, copy_path(usual).text) == 0;
}

/* If nothing of the file can be read, the copy is looked for beside the default database. */
bool config_load_copy(struct config *config, const char *path)
{
    CLEANUP(config_file_finish) struct config_file copy = {0};
    struct error error;
    if (access(path, F_OK) != 0)
        return false;
    if (!config_load_good_lines(config, path) && !config_parse(config, path, "", 0, &error))
        return false;
    return !is_copy_of_another(config) && config_file_read(&copy, copy_path(config).text, &error) &&
           config_parse(config, path, copy.bytes, copy.size, &error);
}
