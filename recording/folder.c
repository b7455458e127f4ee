#include "recording/folder.h"

#include <errno.h>
#include <fts.h>
#include <string.h>
#include <sys/stat.h>
#include <zip.h>

#include "base/memory.h"

DEFINE_AUTO(FTS *, fts_close)

bool folder_is_zip(const char *path)
{
    struct stat status;
    char start[4];
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    AUTO(fclose) FILE *file = fopen(path, "re");
    return file && fread(start, sizeof start, 1, file) == 1 && memcmp(start, "PK\3\4", 4) == 0;
}

static void add(struct folder *folder, struct folder_file file)
{
    folder->files = memory_grow(folder->files, folder->count, sizeof file);
    folder->files[folder->count++] = file;
}

static bool refuse_size(const char *path, struct error *error)
{
    return FAIL(error, "%s: it holds more than the limit of %d files", path, FOLDER_MAX_FILES);
}

static bool list_disk(struct folder *folder, const char *path, struct error *error)
{
    AUTO(free) char *root = memory_copy_text(path);
    AUTO(fts_close) FTS *walk = fts_open((char *[]){root, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    if (!walk || access(path, R_OK) != 0)
        return FAIL(error, "%s: %m", path);
    size_t seen = 0;
    for (const FTSENT *entry; (entry = fts_read(walk));) {
        int kind = entry->fts_info;
        if (kind != FTS_DP && ++seen > FOLDER_MAX_FILES)
            return refuse_size(path, error);
        struct folder_file file = {0};
        if (kind == FTS_F)
            file.size = (uint64_t)entry->fts_statp->st_size;
        else if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS || kind == FTS_SLNONE)
            file.failure = entry->fts_errno ? entry->fts_errno : ENOENT;
        else
            continue;
        file.path = memory_copy_text(entry->fts_path);
        add(folder, file);
    }
    return true;
}

static bool refuse_archive(const char *path, int code, struct error *error)
{
    CLEANUP(zip_error_fini) zip_error_t cause;
    zip_error_init_with_code(&cause, code);
    return FAIL(error, "%s: the zip archive is cut short or damaged (%s); copy it again", path,
                zip_error_strerror(&cause));
}

static char *member_path(const char *archive, const char *name)
{
    size_t size = strlen(archive) + strlen(name) + 2;
    char *path = memory_new(size, 1);
    snprintf(path, size, "%s/%s", archive, name);
    /* Some programs on Windows write their own separator. */
    for (char *at = path + strlen(archive); (at = strchr(at, '\\'));)
        *at = '/';
    return path;
}

static bool list_archive(struct folder *folder, const char *path, struct error *error)
{
    int code = 0;
    folder->archive = zip_open(path, ZIP_RDONLY, &code);
    if (!folder->archive)
        return refuse_archive(path, code, error);
    zip_int64_t count = zip_get_num_entries(folder->archive, 0);
    if (count > FOLDER_MAX_FILES)
        return refuse_size(path, error);
    for (uint64_t i = 0; (zip_int64_t)i < count; i++) {
        zip_stat_t about;
        if (zip_stat_index(folder->archive, i, 0, &about) != 0)
            return FAIL(error, "%s: %s", path, zip_strerror(folder->archive));
        add(folder, (struct folder_file){member_path(path, about.name), i, about.size});
    }
    return true;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const struct folder_file *)a)->path, ((const struct folder_file *)b)->path);
}

bool folder_list(struct folder *folder, const char *path, struct error *error)
{
    if (!(folder_is_zip(path) ? list_archive : list_disk)(folder, path, error))
        return false;
    if (folder->count > 0)
        qsort(folder->files, folder->count, sizeof *folder->files, compare_paths);
    return true;
}

struct member {
    struct bytes bytes;
    zip_file_t *file;
    double size;
};

static ssize_t read_member(struct bytes *bytes, char *to, size_t size, struct error *error)
{
    struct member *member = (struct member *)bytes;
    zip_int64_t got = zip_fread(member->file, to, size);
    if (got < 0)
        error_set(error, "%s", zip_file_strerror(member->file));
    else
        bytes->progress += (double)got / member->size;
    return (ssize_t)got;
}

static void close_member(struct bytes *bytes)
{
    zip_fclose(((struct member *)bytes)->file);
    free(bytes);
}

struct stream *folder_open(const struct folder *folder, const struct folder_file *file,
                           struct error *error)
{
    if (!folder->archive)
        return stream_open(file->path, error);
    zip_file_t *opened = zip_fopen_index(folder->archive, file->member, 0);
    if (!opened) {
        error_set(error, "%s: %s", file->path, zip_strerror(folder->archive));
        return NULL;
    }
    struct member *member = memory_new(1, sizeof *member);
    *member = (struct member){{read_member, close_member, 0}, opened, (double)file->size};
    return stream_from_bytes(&member->bytes, file->path, error);
}

void folder_finish(struct folder *folder)
{
    for (size_t i = 0; i < folder->count; i++)
        free(folder->files[i].path);
    free(folder->files);
    if (folder->archive)
        zip_discard(folder->archive);
    *folder = (struct folder){0};
}
