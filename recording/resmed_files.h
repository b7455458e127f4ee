/* Finds the files of one kind on a ResMed card. */
#pragma once

#include <glob.h>

#include "base/error.h"

/* How the names end, as patterns: a card that has been copied may be in either letter case. */
#define RESMED_WAVEFORMS "_[Bb][Rr][Pp].[Ee][Dd][Ff]"
#define RESMED_EVENTS "_[Ee][Vv][Ee].[Ee][Dd][Ff]"

/*
 * `folder` is the card, its DATALOG folder, or one night's folder in that. The paths come in order
 * of time. Start `files` all zero, and release it with globfree() whatever the result.
 */
MUST_CHECK bool resmed_find_files(const char *folder, const char *ending, glob_t *files,
                                  struct error *error);

/* Whether the file ends before any header could. Devices leave many such. */
bool resmed_is_stub(const char *path);
