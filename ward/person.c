#include "ward/person.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "ward/search.h"

enum {
    OLDEST_AGE_DAYS = 125 * 365,
    LEAST_PHONE_DIGITS = 5,
    MOST_PHONE_DIGITS = 17, /* the 15 of E.164, after 00 */
    MAX_NAME_WORDS = 16,
};

const struct field_type person_fields[PERSON_FIELDS] = {
    [PERSON_NAME] = {"name", "Name", FIELD_LINE},
    [PERSON_IDENTIFIER] = {"identifier", "Identifier", FIELD_LINE},
    [PERSON_BIRTH_DATE] = {"birth_date", "Date of birth", FIELD_DATE},
    [PERSON_PHONE] = {"phone", "Phone", FIELD_PHONE},
    [PERSON_ADDRESS] = {"address", "Address", FIELD_LINE},
    [PERSON_CARER] = {"carer", "Carer", FIELD_LINE},
    [PERSON_CARER_PHONE] = {"carer_phone", "Carer's phone", FIELD_PHONE},
    [PERSON_GP] = {"gp", "GP", FIELD_LINE},
    [PERSON_GP_PHONE] = {"gp_phone", "GP's phone", FIELD_PHONE},
    [PERSON_NOTE] = {"note", "Standing note", FIELD_NOTE},
};

/* Leaves one space, or one line break, for each run of them, and none at either end. */
static void tidy_spaces(char *text, bool keeps_lines)
{
    char *to = text, gap = '\0';
    for (const char *at = text; *at; at++) {
        if ((unsigned char)*at <= ' ') {
            gap = keeps_lines && (*at == '\n' || gap == '\n') ? '\n' : ' ';
            continue;
        }
        if (gap && to > text)
            *to++ = gap;
        gap = '\0';
        *to++ = *at;
    }
    *to = '\0';
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xC0) != 0x80;
    return count;
}

static bool check_birth_date(const char *text, int32_t today, struct error *error)
{
    int32_t day;
    if (!civil_parse_date(text, &day))
        return FAIL(error, "Give the date of birth as year, month and day, such as 1948-03-29");
    return (day <= today && day > today - OLDEST_AGE_DAYS) ||
           FAIL(error, "Nobody alive was born on %s", text);
}

bool person_set(struct person *person, enum person_field field, const char *typed, int32_t today,
                struct error *error)
{
    const struct field_type *type = &person_fields[field];
    AUTO(free) char *text = memory_copy_text(typed);
    tidy_spaces(text, type->kind == FIELD_NOTE);
    text_copy(person->texts[field], sizeof person->texts[field], text);
    size_t most = type->kind == FIELD_NOTE ? PERSON_NOTE_CHARACTERS : PERSON_LINE_CHARACTERS;
    if (count_characters(text) > most)
        return FAIL(error, "%s has %zu characters, and may have %zu", type->title,
                    count_characters(text), most);
    if (!*text)
        return field != PERSON_NAME || FAIL(error, "A name is needed");
    if (type->kind == FIELD_PHONE && !*phone_to_dial(text).text)
        return FAIL(error, "%s must start with one number that can be dialled; words may follow it",
                    type->title);
    return type->kind != FIELD_DATE || check_birth_date(text, today, error);
}

static bool is_in_word(char byte)
{
    return (unsigned char)byte >= 0x80 || isalnum((unsigned char)byte);
}

struct person_key identifier_key(const char *identifier)
{
    struct person_key key = {""};
    text_fold(key.text, sizeof key.text, identifier, FOLD_CASE);
    char *to = key.text;
    for (const char *at = key.text; *at; at++)
        if (is_in_word(*at))
            *to++ = *at;
    *to = '\0';
    return key;
}

static int compare_words(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

struct person_key name_key(const char *name)
{
    char spaced[PERSON_LINE_SIZE], *rest;
    text_copy(spaced, sizeof spaced, name);
    for (char *mark = spaced; (mark = strpbrk(mark, ".-"));)
        *mark = ' ';
    struct search folded = search_for(spaced);
    const char *words[MAX_NAME_WORDS];
    size_t count = 0;
    for (char *word = strtok_r(folded.text, " ", &rest); word && count < MAX_NAME_WORDS;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    qsort((void *)words, count, sizeof *words, compare_words);
    struct person_key key = {""};
    for (size_t i = 0; i < count; i++)
        text_append(key.text, sizeof key.text, "%s ", words[i]);
    return key;
}

bool identifiers_disagree(const char *one, const char *other)
{
    struct person_key first = identifier_key(one), second = identifier_key(other);
    return *first.text && *second.text && strcmp(first.text, second.text) != 0;
}

struct person_key phone_to_dial(const char *phone)
{
    char folded[PERSON_LINE_SIZE];
    text_fold(folded, sizeof folded, phone, FOLD_CASE); /* which makes every kind of space one */
    const char *at = folded + strspn(folded, "( ");
    struct person_key number = {""};
    size_t size = 0;
    if (*at == '+')
        number.text[size++] = *at++;
    size_t sign_size = size;
    for (; *at && strchr("0123456789 ()./-", *at); at++) {
        if (sign_size && strncmp(at, "(0)", 3) == 0) /* is dialled only within the country */
            at += 2;
        else if (isdigit((unsigned char)*at))
            number.text[size++] = *at;
    }
    /* A letter straight after a digit is a slip, or a spreadsheet's 4.47E+11. */
    bool runs_on = size > 0 && isalpha((unsigned char)*at) && isdigit((unsigned char)at[-1]);
    if (runs_on || size - sign_size < LEAST_PHONE_DIGITS || size - sign_size > MOST_PHONE_DIGITS)
        *number.text = '\0';
    return number;
}
