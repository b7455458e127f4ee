/* What setup says to the technician, and their answers. */
#pragma once

#include "base/error.h"
#include "hal/iio/survey.h"

struct typed_answer {
    char text[1024];
};

/* Starts a step on the screen. */
void dialog_heading(const char *title);

/* A paragraph, wrapped to 80 columns. */
void dialog_say(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same, indented beside a mark such as "ok", as doctor prints. */
void dialog_mark(const char *mark, const char *format, ...) PRINTF_LIKE(2, 3);

/* Drops keys that were pressed earlier. `usual` is what Enter alone gives; it may be empty. */
void dialog_prompt(const char *question, const char *usual);

/* Waits for the answer to a prompt, and trims it. It fails at the end of the input. */
MUST_CHECK bool dialog_read(struct typed_answer *answer, const char *usual, struct error *error);

/* Both together. */
MUST_CHECK bool dialog_ask(struct typed_answer *answer, const char *question, const char *usual,
                           struct error *error);

/* Enter alone is yes, and the end of the input no. */
bool dialog_confirm(const char *question);

/* The channels, numbered from 1. */
void dialog_list_channels(const struct survey *survey);

/* Asks until the answer is a whole number within these. */
MUST_CHECK bool dialog_ask_number(const char *question, const char *usual, size_t least,
                                  size_t most, size_t *number, struct error *error);
