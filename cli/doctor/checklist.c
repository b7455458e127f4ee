#include "cli/doctor/checklist.h"

#include "base/format.h"
#include "base/text.h"

void checklist_note(struct checklist *checklist, const char *check, enum grade grade,
                    const char *remedy, const char *format, ...)
{
    static const char *const names[] = {"ok", "warning", "failed", "skipped"};
    static const char *const marks[] = {"ok", "warning", "FAILED", "-"};
    char finding[1200];
    FORMAT_PRINTABLE(finding, format);
    checklist->failures += grade == GRADE_FAILED;
    if (checklist->results) {
        json_array_append_new(checklist->results,
                              json_pack("{ss ss ss so}", "check", check, "result", names[grade],
                                        "finding", finding, "remedy", json_text(remedy)));
        return;
    }
    printf("%-8s %-9s %s\n", marks[grade], check, finding);
    if (remedy)
        printf("%18s %s\n", "", remedy);
    fflush(stdout);
}

bool checklist_faults(struct checklist *checklist, const char *check, const char *const *codes)
{
    int before = checklist->failures;
    size_t i;
    json_t *fault;
    json_array_foreach(json_object_get(checklist->status, "faults"), i, fault) {
        const char *code = json_get_text(fault, "code");
        bool *is_told = &checklist->is_told[notice_kind_of(code)];
        if (codes ? text_choice(code, codes) < 0 : *is_told)
            continue;
        checklist_note(checklist, check, GRADE_FAILED, json_get_text(fault, "remedy"), "%s",
                       json_get_text(fault, "sentence"));
        *is_told = codes != NULL;
    }
    return checklist->failures > before;
}
