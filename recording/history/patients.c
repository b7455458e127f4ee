#include "recording/history/patients.h"

#include <search.h>
#include <string.h>

#include "base/memory.h"

static int compare_texts(const void *a, const void *b)
{
    return strcasecmp(a, b);
}

bool patient_names_number(struct patient_names *names, const char *text, size_t *number,
                          struct error *error)
{
    const char *const *found = tfind(text, &names->tree, compare_texts);
    if (found) {
        memcpy(number, *found - offsetof(struct patient_name, text), sizeof *number);
        return true;
    }
    if (names->count == MAX_PATIENTS)
        return FAIL(error, "more patients than the limit of %d; see --patient-column",
                    MAX_PATIENTS);
    size_t size = strlen(text) + 1;
    struct patient_name *name = memory_new(1, sizeof *name + size);
    memcpy(name->text, text, size);
    *number = name->number = names->count;
    names->all = memory_grow(names->all, names->count, sizeof(struct patient_name *));
    names->all[names->count++] = name;
    return tsearch(name->text, &names->tree, compare_texts) || FAIL(error, "out of memory");
}

void patient_names_finish(struct patient_names *names)
{
    for (size_t i = 0; i < names->count; i++) {
        tdelete(names->all[i]->text, &names->tree, compare_texts);
        free(names->all[i]);
    }
    free(names->all);
    *names = (struct patient_names){0};
}
