/* The files under a folder or in a zip archive, at any depth; or just one file. */
#pragma once

#include "recording/stream.h"

enum {
    FOLDER_MAX_FILES = 200000 /* ten years of a card have about a third of that */
};

/* Start with all zero. */
struct folder {
    struct zip *archive; /* NULL on a disk */
    struct folder_file {
        char *path;      /* in an archive, as if that were a folder */
        uint64_t member; /* its place in the archive */
        uint64_t size;
        int failure; /* an errno, for a file or a folder that cannot be looked at */
    } * files;
    size_t count;
};

/* Whether the path is a regular file that begins as a zip archive does. */
bool folder_is_zip(const char *path);

/* Adds to the list, in order of name. An archive must be the only thing added. */
MUST_CHECK bool folder_list(struct folder *folder, const char *path, struct error *error);

/* Close the stream before finishing the folder. NULL on failure. */
MUST_CHECK struct stream *folder_open(const struct folder *folder, const struct folder_file *file,
                                      struct error *error);

void folder_finish(struct folder *folder);
