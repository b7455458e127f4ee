#include "cli/trend/names.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "base/units.h"
#include "recording/label.h"
#include "recording/stamp.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static enum label_fit best_fit(const char *label, const char *const *names)
{
    enum label_fit best = LABEL_NO_FIT;
    for (; *names; names++) {
        enum label_fit fit = label_fit(label, *names);
        best = fit > best ? fit : best;
    }
    return best;
}

static bool is_one_of(const char *label, const char *const *names)
{
    return best_fit(label, names) == LABEL_IS_NAME;
}

static bool is_id_of(const char *label, const char *const *people)
{
    for (; *people; people++) {
        for (const char *const *id = NAMES("id", "no", "nr", "number", "code", "ref"); *id; id++) {
            char name[LABEL_SIZE];
            snprintf(name, sizeof name, "%s %s", *people, *id);
            if (label_equals(label, name))
                return true;
        }
    }
    return false;
}

int names_fit_patient(const char *label)
{
    const char *const *people =
        NAMES("patient", "pt", "pat", "subject", "participant", "client", "resident", "person",
              "user", "paciente", "paziente", "patiënt");
    if (is_id_of(label, people) || is_id_of(label, NAMES("nhs", "hospital", "case", "study")) ||
        is_one_of(label, NAMES("mrn", "pid", "nhs", "nhi", "chi")))
        return FIT_PATIENT_NUMBER;
    if (is_one_of(label, people))
        return 3;
    if (is_one_of(label,
                  NAMES("name", "patient name", "pt name", "client name", "resident name",
                        "full name", "first name", "forename", "given name", "last name", "surname",
                        "family name", "initials", "nom", "nombre", "naam", "vorname", "nachname")))
        return FIT_PATIENT_NAME;
    return is_one_of(label,
                     NAMES("id", "gateway", "gateway id", "bed", "bed no", "room", "room no"))
               ? FIT_PATIENT_ID
               : 0;
}

int names_fit_date(const char *label)
{
    const char *const *names = NAMES("date", "datum", "fecha", "dato");
    if (best_fit(label, NAMES("birth", "dob", "born", "admission", "admitted", "discharge")))
        return 0;
    if (is_one_of(label, names))
        return FIT_DATE;
    if (label_equals(label, "day"))
        return 3;
    return best_fit(label, names) ? 2 : FIT_ANY_DATE;
}

int names_fit_time(const char *label)
{
    if (is_one_of(label, NAMES("time")))
        return 2;
    return is_one_of(label, NAMES("timestamp", "date time", "date and time", "time of day",
                                  "time taken", "time recorded", "obs time", "visit time", "zeit",
                                  "uhrzeit", "heure", "hora", "tijd"));
}

int names_fit_rate(const char *label)
{
    enum label_fit spelled_out =
        best_fit(label, NAMES("breathing rate", "respiratory rate", "respiration rate", "resp rate",
                              "breath rate", "breathing frequency", "respiratory frequency",
                              "resp freq", "breaths per minute", "breaths per min", "breaths/min",
                              "rate of breathing", "atemfrequenz", "fréquence respiratoire",
                              "frequence respiratoire", "frecuencia respiratoria",
                              "frequenza respiratoria", "ademfrequentie", "andningsfrekvens"));
    enum label_fit shortened =
        best_fit(label, NAMES("rr", "resp", "resps", "respiration", "respirations", "breaths",
                              "breathing", "respiratory", "brpm"));
    if (strcmp(label, "rate_bpm") == 0)
        return 8;
    if (spelled_out)
        return 5 + (int)spelled_out;
    if (shortened)
        return 3 + (int)shortened;
    if (is_one_of(label, NAMES("br", "rf", "fr", "af", "rpm")))
        return 3;
    if (label_equals(label, "rate_bpm"))
        return FIT_VAGUE_RATE;
    return is_one_of(label, NAMES("rate", "rate per", "bpm"));
}

bool names_other_measure(const char *label, const char *unit)
{
    /* "RR/min" is a rate, and "RR min" the least of several. */
    bool per_minute =
        label_is_per_minute(unit) || (unit_find(unit) == unit_find("min") &&
                                      (strpbrk(label, "/_") || strcasestr(label, "per ")));
    return (label_is_unit(unit) && !per_minute) ||
           best_fit(label, NAMES("heart", "hr", "pulse", "flow", "o2", "oxygen", "spo2", "sats",
                                 "temp", "temperature", "bp", "interval", "score", "baseline",
                                 "threshold", "target", "limit", "max", "maximum", "minimum", "sd",
                                 "note", "notes", "comment", "comments")) ||
           strncasecmp(label, "min ", 4) == 0;
}

bool names_cell_above(const char *text)
{
    return !text[0] ||
           text_choice(text, NAMES("ditto", "\"", "''", "\u3003", "same", "as above")) >= 0;
}

bool names_day_part(const char *text, bool within, const struct slot_settings *settings,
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
    char plain[LABEL_SIZE];
    label_from_bytes(plain, sizeof plain, text, strlen(text));
    struct stamp stamp;
    if (!stamp_parse(plain, strlen(plain), &stamp)) {
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            *part = words[i].part;
            /* As the name of a column, a single letter could be anything. */
            if (within ? words[i].word[1] && label_fit(plain, words[i].word)
                       : label_equals(plain, words[i].word))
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
