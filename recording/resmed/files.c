#include "recording/resmed/files.h"

#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "recording/reader.h"

enum {
    SMALLEST_HEADER_SIZE = 512, /* the fixed part of an EDF header, and the part for one signal */
    EMPTY_LIST_SIZE = 640,      /* about 25 names to a note */
};

/* What is gathered while the headers are read. */
struct card_survey {
    char empty_names[EMPTY_LIST_SIZE];
    char serial[EDF_SERIAL_SIZE];
    const char *other_device; /* the first file with another serial number */
};

enum resmed_kind resmed_kind_of(const char *path)
{
    static const struct {
        const char *mark;
        enum resmed_kind kind;
    } marks[] = {{"_BRP", RESMED_FLOW},     {"_PLD", RESMED_DETAIL},   {"_EVE", RESMED_EVENTS},
                 {"_SAD", RESMED_OXIMETRY}, {"_SA2", RESMED_OXIMETRY}, {"_CSL", RESMED_UNUSED},
                 {"_AEV", RESMED_UNUSED}};
    const char *name = basename(path);
    if (strncmp(name, "._", 2) == 0) /* macOS keeps a file's icon in these */
        return RESMED_UNUSED;
    if (strcasestr(name, ".zip") || strcasestr(name, ".tar") || strcasestr(name, ".7z"))
        return RESMED_UNKNOWN;
    if (!strcasestr(name, ".edf"))
        return RESMED_UNUSED;
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (strcasestr(name, marks[i].mark))
            return marks[i].kind;
    bool summary = strncasecmp(name, "STR", 3) == 0 && strchr(".-_ (", name[3]);
    return summary ? RESMED_SUMMARY : RESMED_UNKNOWN;
}

bool resmed_is_summary(const char *path)
{
    struct error ignored;
    AUTO(stream_close) struct stream *stream = stream_open(path, &ignored);
    CLEANUP(edf_header_finish) struct edf_header header = {0};
    return stream && edf_is_at(stream) && edf_header_read(&header, stream, &ignored) &&
           header.record_s == DAY_S;
}

void resmed_leave_out(struct resmed_files *files, const struct error *why)
{
    files->left_out++;
    listener_note(&files->listener, NULL, "%s; going on with the next file", why->text);
}

static void name_empty_files(const struct resmed_files *files, struct card_survey *survey)
{
    if (survey->empty_names[0])
        listener_note(&files->listener, NULL, "these files are empty: %s", survey->empty_names);
    survey->empty_names[0] = '\0';
}

/* Devices leave many, so they share a note. */
static void add_empty_file(const struct resmed_files *files, struct card_survey *survey,
                           const char *path)
{
    if (strlen(survey->empty_names) + strlen(basename(path)) + 2 >= EMPTY_LIST_SIZE)
        name_empty_files(files, survey);
    text_append(survey->empty_names, EMPTY_LIST_SIZE, "%s%s", survey->empty_names[0] ? ", " : "",
                basename(path));
}

static void note_device(struct card_survey *survey, const char *serial, const char *path)
{
    if (!survey->serial[0])
        text_copy(survey->serial, sizeof survey->serial, serial);
    else if (serial[0] && strcmp(serial, survey->serial) != 0 && !survey->other_device)
        survey->other_device = path;
}

static bool take_file(struct resmed_files *files, struct resmed_file file,
                      struct card_survey *survey, struct error *error)
{
    const char *path = file.place->path;
    if (file.place->failure)
        return FAIL(error, "%s: %s", path, strerror(file.place->failure));
    if (file.kind == RESMED_UNKNOWN)
        return FAIL(error, "%s: %s", path,
                    strcasestr(basename(path), ".edf")
                        ? "a card has no file of such a name"
                        : "an archive within a card is not read; unpack it");
    AUTO(stream_close) struct stream *stream = folder_open(&files->folder, file.place, error);
    if (!stream && file.place->size > 0)
        return false;
    CLEANUP(edf_header_finish) struct edf_header header = {0};
    if (stream && stream_available(stream) >= SMALLEST_HEADER_SIZE) {
        if (!edf_is_at(stream))
            return FAIL(error, "%s: it is not an EDF file", path);
        if (!edf_header_read(&header, stream, error) || !stream_want(stream, 1, error))
            return false;
    }
    if (file.kind == RESMED_SUMMARY && file.place->size > 0 && header.signal_count == 0)
        return FAIL(error, "%s: it is cut short within its header", path);
    if (header.signal_count == 0 || stream_available(stream) == 0) {
        add_empty_file(files, survey, path);
        return true;
    }
    if (isnan(header.clock_s))
        return FAIL(error, "%s: its header has no valid start time", path);
    note_device(survey, header.serial, path);
    file.start_s = header.clock_s;
    files->all[files->count++] = file;
    return true;
}

/* Of two copies the one nearer the top comes first, since the other is more likely the backup. */
static int compare_files(const void *left, const void *right)
{
    const struct resmed_file *a = left;
    const struct resmed_file *b = right;
    if (a->start_s != b->start_s)
        return a->start_s < b->start_s ? -1 : 1;
    int longer = (int)strlen(a->place->path) - (int)strlen(b->place->path);
    return longer ? longer : strcmp(a->place->path, b->place->path);
}

/* The summary lies beside DATALOG, and is wanted also when just that folder is given. */
static bool list_summary_beside(struct folder *folder, const char *path, struct error *error)
{
    AUTO(free) char *whole = realpath(path, NULL);
    if (folder->archive || !whole || strcasecmp(basename(whole), "DATALOG") != 0)
        return true;
    static const char *const names[] = {"STR.edf", "STR.EDF", "str.edf", "STR.edf.gz"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char summary[PATH_MAX + 16];
        snprintf(summary, sizeof summary, "%s/../%s", path, names[i]);
        if (access(summary, F_OK) == 0 && !folder_is_zip(summary))
            return folder_list(folder, summary, error);
    }
    return true;
}

bool resmed_files_find(struct resmed_files *files, const char *path, struct error *error)
{
    struct folder *folder = &files->folder;
    if (!folder_list(folder, path, error) || !list_summary_beside(folder, path, error))
        return false;
    files->all = memory_new(folder->count, sizeof *files->all);
    struct card_survey survey = {0};
    bool any = false;
    for (size_t i = 0; i < folder->count; i++) {
        struct resmed_file file = {&folder->files[i], resmed_kind_of(folder->files[i].path)};
        struct error why;
        if (file.kind >= RESMED_UNUSED && !folder->archive &&
            (file.kind == RESMED_UNKNOWN || folder->count == 1) &&
            resmed_is_summary(file.place->path))
            file.kind = RESMED_SUMMARY;
        any |= file.kind <= RESMED_SUMMARY;
        if ((file.kind != RESMED_UNUSED || file.place->failure) &&
            !take_file(files, file, &survey, &why))
            resmed_leave_out(files, &why);
    }
    name_empty_files(files, &survey);
    if (survey.other_device)
        listener_note(&files->listener, NULL,
                      "%s is from another device than the files before it. All are read as one "
                      "patient's; if they are not, give each card by itself",
                      survey.other_device);
    qsort(files->all, files->count, sizeof *files->all, compare_files);
    return any || FAIL(error,
                       "%s: no *_BRP.edf files and no STR.edf; give a ResMed card's folder or a "
                       "zip archive of it, or else one recording as CSV or EDF",
                       path);
}

void resmed_files_finish(struct resmed_files *files)
{
    folder_finish(&files->folder);
    free(files->all);
}
