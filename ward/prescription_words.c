#include "ward/prescription_words.h"

#include <math.h>
#include <string.h>

#include "trend/words.h"

struct prescription_words words_for_part(enum prescription_part part, double value)
{
    const struct part_type *type = &part_types[part];
    struct prescription_words words = {""};
    if (isnan(value))
        WRITE(words.text, "left to the gateway");
    else if (value == 0)
        WRITE(words.text, "%s", type->if_zero);
    else
        WRITE(words.text, "%g%s%s", value, strchr("%/", *type->unit) ? "" : " ", type->unit);
    return words;
}

struct prescription_words words_for_change(const struct prescription_change *change)
{
    struct prescription_words words = {""};
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (change->changes[part])
            WRITE(words.text, "%s%s: %s.", *words.text ? " " : "", part_types[part].title,
                  words_for_part(part, prescription_get(&change->values, part)).text);
    return words;
}
