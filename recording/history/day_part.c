#include "recording/history/day_part.h"

#include <string.h>

#include "recording/label.h"
#include "recording/stamp.h"

bool day_part_read(const char *text, bool within, const struct slot_settings *settings,
                   struct day_part *part)
{
    /* Words with the same number mean the same. */
    static const struct {
        const char *word;
        struct day_part part;
    } words[] = {
        {"night", {SLOT_NIGHT, 0}},     {"day", {SLOT_DAY, 0}},
        {"evening", {SLOT_EVENING, 0}}, {"nights", {SLOT_NIGHT, 0}},
        {"overnight", {SLOT_NIGHT, 0}}, {"nighttime", {SLOT_NIGHT, 0}},
        {"nocte", {SLOT_NIGHT, 0}},     {"daytime", {SLOT_DAY, 0}},
        {"morning", {SLOT_DAY, 1}},     {"am", {SLOT_DAY, 1}},
        {"noon", {SLOT_DAY, 2}},        {"midday", {SLOT_DAY, 2}},
        {"afternoon", {SLOT_DAY, 3}},   {"eve", {SLOT_EVENING, 0}},
        {"pm", {SLOT_EVENING, 1}},      {"bedtime", {SLOT_EVENING, 2}},
        {"n", {SLOT_NIGHT, 0}},         {"d", {SLOT_DAY, 0}},
        {"e", {SLOT_EVENING, 0}},
    };
    struct label_text plain = label_text(text, strlen(text));
    struct stamp stamp;
    if (!stamp_parse(plain.text, strlen(plain.text), &stamp)) {
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            *part = words[i].part;
            /* As the name of a column, a single letter could be anything. */
            if (within ? words[i].word[1] && label_fit(plain.text, words[i].word)
                       : label_equals(plain.text, words[i].word))
                return true;
        }
        return false;
    }
    if (stamp.has_date || !stamp.has_hours || stamp.second_of_day >= DAY_S)
        return false;
    const int32_t any_day = 20468; /* 15 January 2026, when no clock changes */
    int second = (int)stamp.second_of_day;
    *part = (struct day_part){slot_at(settings, civil_local_time(any_day, second)).kind,
                              (int)COUNT_OF(words) + second / MINUTE_S};
    return true;
}
