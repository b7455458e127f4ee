/* Finds a ResMed card's files, wherever they lie in its folder, and puts them in order of time. */
#pragma once

#include "recording/edf/header.h"
#include "recording/folder.h"
#include "recording/listener.h"
#include "recording/resmed/night.h"

enum resmed_kind {
    RESMED_FLOW,     /* _BRP.edf */
    RESMED_DETAIL,   /* _PLD.edf */
    RESMED_EVENTS,   /* _EVE.edf */
    RESMED_SUMMARY,  /* STR.edf */
    RESMED_OXIMETRY, /* _SAD.edf or _SA2.edf */
    RESMED_UNUSED,   /* settings, checksums, and whatever else is no recording */
    RESMED_UNKNOWN,  /* a recording or an archive by its name, but of no kind above */
};

struct resmed_file {
    const struct folder_file *place;
    enum resmed_kind kind;
    double start_s;
};

/* Set the listener, and leave the rest zero. */
struct resmed_files {
    struct file_listener listener;
    struct folder folder;
    struct resmed_file *all; /* those of the first five kinds that have a sound header */
    size_t count;
    int left_out;
};

/* Letter case, ".gz" and additions such as " (1)" do not matter. */
enum resmed_kind resmed_kind_of(const char *path);

/* Whether the file is EDF with a record for each day, as STR.edf is under any name. */
bool resmed_is_summary(const char *path);

MUST_CHECK bool resmed_files_find(struct resmed_files *files, const char *path,
                                  struct error *error);
void resmed_files_finish(struct resmed_files *files);

/* One bad file must not cost the other nights, so the listener is told. `why` names the file. */
void resmed_leave_out(struct resmed_files *files, const struct error *why);
