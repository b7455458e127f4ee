/* Small helpers for UTF-8 strings. To build a long one, print to open_memstream(). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "base/cleanup.h"

/* Copies as much as fits, in whole characters. False if it was cut. */
bool text_copy(char *to, size_t size, const char *from);

/* Adds to a terminated string, as much as fits. */
void text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* Replaces control characters and bytes that are not UTF-8 with '?'. */
void text_make_printable(char *text);

/* The length of the valid UTF-8 character that starts the `size` bytes, or 0. */
size_t text_character_size(const char *bytes, size_t size);

enum fold {
    FOLD_CASE,             /* for what tells people apart */
    FOLD_CASE_AND_ACCENTS, /* for finding things */
};

/*
 * Copies as much as fits, in a form for comparing: lower case, and "2" for the likes of "²".
 * Bytes that are not UTF-8 are left out.
 */
void text_fold(char *to, size_t size, const char *from, enum fold fold);

/* The whole text as a finite number, with a decimal point. */
MUST_CHECK bool text_to_number(const char *text, double *number);

/* The place of `text` in a NULL-terminated list, in any letter case, or -1. */
int text_choice(const char *text, const char *const *choices);

/* "a, b or c", from a NULL-terminated list. */
void text_list_choices(char *to, size_t size, const char *const *choices);

/* One CSV cell, quoted if need be, and never a formula to a spreadsheet or a terminal's command. */
void text_print_csv(FILE *out, const char *text);

/* Text that is safe inside an HTML or SVG element, or a quoted attribute. */
void text_print_markup(FILE *out, const char *text);
