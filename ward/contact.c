#include "ward/contact.h"

#include <math.h>
#include <string.h>

const struct choice entry_types[] = {
    [ENTRY_REACHED] = {"reached", "Reached"},
    [ENTRY_NO_ANSWER] = {"no_answer", "No answer"},
    [ENTRY_NOTE] = {"note", "Note"},
    [ENTRY_OPENED] = {"opened", "Case opened"},
    [ENTRY_TAKEN] = {"taken", "Case taken"},
    [ENTRY_HANDED_OVER] = {"handed_over", "Case handed over"},
    [ENTRY_REVIEW_DUE] = {"review_due", "Planned review due"},
    [ENTRY_DISCHARGED] = {"discharged", "Case closed"},
    {NULL},
};

const struct choice contact_means[] = {
    {"phone", "Phone"},     {"video", "Video call"},          {"visit", "In person"},
    {"message", "Message"}, {"carer", "Through their carer"}, {NULL},
};

const struct choice case_outcomes[] = {
    [OUTCOME_ADVICE] = {"advice", "Advice given"},
    [OUTCOME_RESCUE_MEDICATION] = {"rescue_medication", "Rescue medication"},
    [OUTCOME_GP] = {"gp", "Referred to the GP"},
    [OUTCOME_VISIT] = {"visit", "Visit"},
    [OUTCOME_ADMITTED] = {"admitted", "Admitted to hospital"},
    [OUTCOME_EQUIPMENT] = {"equipment", "Equipment"},
    [OUTCOME_NOTHING_WRONG] = {"nothing_wrong", "Nothing wrong"},
    [OUTCOME_OTHER] = {"other", "Other"},
    [OUTCOME_DISCHARGED] = {"discharged", "Discharged"},
    {NULL},
};

/* The ranges catch a slip of the finger, and leave out nothing that a patient could report. */
const struct contact_number_type contact_numbers[CONTACT_NUMBERS] = {
    [CONTACT_MINUTES] = {"minutes", "Time spent", "min", 0, 720},
    [CONTACT_SPO2] = {"spo2", "SpO2", "%", 30, 100},
    [CONTACT_PULSE] = {"pulse", "Pulse", "/min", 20, 250},
    [CONTACT_FLOW] = {"flow", "Flow", "L/min", 0, 60},
};

bool note_read(char note[NOTE_SIZE], const char *typed, struct error *error)
{
    size_t size = 0, characters = 0;
    for (const char *at = typed; *at; at++) {
        if (*at == '\r')
            continue;
        characters += ((unsigned char)*at & 0xC0) != 0x80;
        if (size < NOTE_SIZE - 1)
            note[size++] = (unsigned char)*at < ' ' && *at != '\n' ? ' ' : *at;
    }
    while (size > 0 && (unsigned char)note[size - 1] <= ' ')
        size--;
    note[size] = '\0';
    return characters <= NOTE_MAX_CHARACTERS ||
           FAIL(error, "The note has %zu characters, and the most is %d", characters,
                NOTE_MAX_CHARACTERS);
}

int choice_find(const struct choice *choices, const char *key)
{
    for (int i = 0; choices[i].key; i++)
        if (strcmp(choices[i].key, key) == 0)
            return i;
    return -1;
}

const char *choice_title(const struct choice *choices, const char *key)
{
    int place = choice_find(choices, key);
    return place < 0 ? key : choices[place].title;
}

struct case_entry case_entry_new(enum entry_type type, const char *who, int64_t time_s)
{
    struct case_entry entry = {type, time_s, who};
    for (int i = 0; i < CONTACT_NUMBERS; i++)
        entry.numbers[i] = NAN;
    return entry;
}
