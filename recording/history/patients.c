#include "recording/history/patients.h"

#include <search.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum {
    KEY_SIZE = 4 * PATIENT_NAME_SIZE /* folding parts letters from their accents */
};

bool patient_names_equal(const char *text, const char *other)
{
    if (strcmp(text, other) == 0)
        return true;
    char key[KEY_SIZE], other_key[KEY_SIZE];
    text_fold(key, sizeof key, text, FOLD_CASE);
    text_fold(other_key, sizeof other_key, other, FOLD_CASE);
    return strcmp(key, other_key) == 0;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const struct patient_name *)a)->key, ((const struct patient_name *)b)->key);
}

bool patient_names_number(struct patient_names *names, const char *text, size_t *number,
                          struct error *error)
{
    char key[KEY_SIZE];
    text_fold(key, sizeof key, text, FOLD_CASE);
    struct patient_name *const *found =
        tfind(&(struct patient_name){key}, &names->tree, compare_keys);
    if (found) {
        *number = (*found)->number;
        return true;
    }
    if (names->count == MAX_PATIENTS)
        return FAIL(error, "more patients than the limit of %d; see --patient-column",
                    MAX_PATIENTS);
    size_t size = strlen(text) + 1, key_size = strlen(key) + 1;
    struct patient_name *name = memory_new(1, sizeof *name + size + key_size);
    name->key = memcpy(mempcpy(name->text, text, size), key, key_size);
    *number = name->number = names->count;
    names->all = memory_grow(names->all, names->count, sizeof(struct patient_name *));
    names->all[names->count++] = name;
    return tsearch(name, &names->tree, compare_keys) || FAIL(error, "out of memory");
}

void patient_names_finish(struct patient_names *names)
{
    tdestroy(names->tree, free);
    free(names->all);
    *names = (struct patient_names){0};
}
