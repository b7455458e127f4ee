/* Writing HTML. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/cleanup.h"
#include "trend/patient_status.h"
#include "trend/words.h"

/*
 * As fprintf(), but every %s is escaped, so that no text can become markup. It knows %s, %d, %lld,
 * %zu, %g and %.Nf. Attributes must be quoted.
 */
void html(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);

/* "&name=value" for a link inside an attribute, or nothing if the value is empty. */
void html_parameter(FILE *out, const char *name, const char *value);

/* A tone's shape, so that it can be told without its colour. */
void html_sign(FILE *out, enum tone tone);

/* The shapes that html_sign() refers to. Once in a page. */
void html_define_signs(FILE *out);

/* "95 min", "71 h", "4 days". Hours and days are the nearest, so that nothing looks much newer. */
struct words words_for_span(int64_t span_s);

/* "just now", "5 min ago" */
struct words words_for_age(int64_t time_s, int64_t now_s);
