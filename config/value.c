/* One YAML scalar into one field. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "config/schema.h"

/*
 * Errors reach the journal, and a value in the wrong place may be a secret or the patient's name.
 * So only a number, a time or a single short word is repeated.
 */
static bool is_safe_to_repeat(const char *text)
{
    size_t length = strlen(text), letters = 0;
    for (size_t i = 0; i < length; i++)
        letters += isalpha((unsigned char)text[i]) != 0;
    if (!isalpha((unsigned char)text[0]))
        return length <= 25 && letters <= 7;
    return !strchr(text, ' ') && length <= (strpbrk(text, "0123456789") ? 10 : 24);
}

static bool refuse(const char *text, const char *allowed, struct error *error)
{
    if (is_safe_to_repeat(text))
        return FAIL(error, "'%s' is not allowed; use %s", text, allowed);
    return FAIL(error, "that value is not allowed; use %s", allowed);
}

int schema_choice(const char *const *choices, const char *text, struct error *error)
{
    for (int i = 0; choices[i]; i++)
        if (schema_same_name(text, choices[i]))
            return i;
    char allowed[256];
    text_list_choices(allowed, sizeof allowed, choices);
    refuse(text, allowed, error);
    return -1;
}

/* Text is never quoted back: it may be a secret in the wrong place, or the patient's name. */
static bool set_text(const struct key *key, char *field, const char *text, struct error *error)
{
    if (!text_copy(field, key->size, text))
        return FAIL(error, "too long; the limit is %zu bytes", key->size - 1);
    text_make_printable(field);
    if (strcmp(field, text) != 0)
        return FAIL(error, "must be one line, with no control characters");
    return true;
}

static bool set_path(const char *path, const struct key *key, char *field, const char *text,
                     struct error *error)
{
    static const char credential[] = "credential:";
    if (strncmp(text, "whsec_", strlen("whsec_")) == 0)
        return FAIL(error, "this is a secret; put it in a file, and give that file's path");
    const char *slash = strrchr(path, '/');
    if (!slash || !text[0] || text[0] == '/' || strncmp(text, credential, strlen(credential)) == 0)
        return set_text(key, field, text, error);
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%.*s/%s", (int)(slash - path), path, text);
    return set_text(key, field, whole, error);
}

static bool set_zone(const struct key *key, char *field, const char *text, struct error *error)
{
    return set_text(key, field, text, error) &&
           (!text[0] || civil_zone_exists(text) ||
            refuse(text, "a name from timedatectl list-timezones", error));
}

/* 0,53 is taken as 0.53. 1,200 could be either of two numbers, so it is not taken. */
static bool read_number(const char *text, double *number)
{
    char plain[64];
    if (!text_copy(plain, sizeof plain, text))
        return false;
    char *comma = strchr(plain, ',');
    if (comma && (strlen(comma + 1) != 3 || strtol(plain, NULL, 10) == 0))
        *comma = '.';
    return text_to_number(plain, number);
}

static bool set_number(const struct key *key, void *field, const char *text, struct error *error)
{
    bool whole = key->type == KEY_INTEGER;
    double number;
    if (!read_number(text, &number) || number < key->min || number > key->max ||
        (whole && number != floor(number))) {
        char allowed[128];
        snprintf(allowed, sizeof allowed, "a %snumber from %.10g to %.10g%s", whole ? "whole " : "",
                 key->min, key->max, strchr(text, ',') ? ", with no comma" : "");
        return refuse(text, allowed, error);
    }
    if (whole)
        *(int *)field = (int)number;
    else
        *(double *)field = number;
    return true;
}

static bool set_switch(bool *field, const char *text, struct error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    int place = text_choice(text, words);
    if (place < 0)
        return refuse(text, "true or false", error);
    *field = place % 2;
    return true;
}

static bool read_time(const char *text, const char *const *formats, struct tm *time)
{
    for (; *formats; formats++) {
        *time = (struct tm){0};
        const char *end = strptime(text, *formats, time);
        if (end && (!*end || strcmp(end, "Z") == 0))
            return true;
    }
    return false;
}

static bool set_clock(int *field, const char *text, struct error *error)
{
    static const char *const formats[] = {"%H:%M", "%H:%M:00", "%I:%M %p", "%H", NULL};
    struct tm time = {0};
    if (strcmp(text, "24:00") != 0 && !read_time(text, formats, &time))
        return refuse(text, "a time of day such as 08:00", error);
    *field = time.tm_hour * 60 + time.tm_min;
    return true;
}

static bool set_instant(double *field, const char *text, struct error *error)
{
    static const char *const formats[] = {"%Y-%m-%dT%T%z", "%Y-%m-%dT%T", "%Y-%m-%d %T", "%Y-%m-%d",
                                          NULL};
    struct tm time;
    bool read = read_time(text, formats, &time);
    struct civil_date date = {time.tm_year + 1900, time.tm_mon + 1, time.tm_mday};
    if (!read || date.year < 1971 || date.year > 2200 || !civil_date_is_valid(date))
        return refuse(text, "a time such as 2026-01-05T08:00:00Z", error);
    *field = (double)civil_day(date) * DAY_S + time.tm_hour * HOUR_S + time.tm_min * MINUTE_S +
             time.tm_sec - (double)time.tm_gmtoff;
    return true;
}

bool schema_set(const char *path, const struct key *key, void *field, const char *text,
                struct error *error)
{
    switch (key->type) {
    case KEY_TEXT:
        return set_text(key, field, text, error);
    case KEY_PATH:
        return set_path(path, key, field, text, error);
    case KEY_ZONE:
        return set_zone(key, field, text, error);
    case KEY_SWITCH:
        return set_switch(field, text, error);
    case KEY_CHOICE:
        *(int *)field = schema_choice(key->choices, text, error);
        return *(int *)field >= 0;
    case KEY_CLOCK:
        return set_clock(field, text, error);
    case KEY_INSTANT:
        return set_instant(field, text, error);
    default:
        return set_number(key, field, text, error);
    }
}
