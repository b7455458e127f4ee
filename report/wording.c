#include "report/wording.h"

#include "base/civil.h"

const char *const slot_titles[SLOT_KINDS] = {"Night", "Day", "Evening"};

static const struct {
    const char *shape, *mark;
} SIGNS[] = {
    [TONE_UNKNOWN] = {"M15 0a15 15 0 1 0 .01 0", "M10.5 11a4.5 4.5 0 1 1 6.5 4q-2 1-2 3M15 23v.01"},
    [TONE_GOOD] = {"M15 0a15 15 0 1 0 .01 0", "M8 15l5 5 9-10"},
    [TONE_WARNING] = {"M15 0l15 29H0z", "M15 11v7M15 24v.01"},
    [TONE_ALERT] = {"M9 0h12l9 9v12l-9 9H9l-9-9V9z", "M15 7v10M15 23v.01"},
};

const char REPORT_CAUTION[] =
    "breathd is not a certified medical device and not an emergency alarm. Silence is no "
    "all-clear: a patient can get worse without a faster breathing rate, and a gateway can fail.";

void wording_print_sign(FILE *out, enum tone tone)
{
    fprintf(out,
            "<path d=\"%s\"/><path d=\"%s\" fill=\"none\" stroke=\"#fff\" stroke-width=\"3.4\" "
            "stroke-linecap=\"round\" stroke-linejoin=\"round\"/>",
            SIGNS[tone].shape, SIGNS[tone].mark);
}

struct words wording_date(int32_t day)
{
    struct words words = words_for_day(day);
    WRITE(words.text, " %d", civil_date(day).year);
    return words;
}

struct words wording_slot_hours(const struct slot_settings *slots, enum slot_kind kind)
{
    const int starts_min[] = {slots->night_start_min, slots->day_start_min,
                              slots->evening_start_min, slots->night_start_min};
    int from = starts_min[kind], to = starts_min[kind + 1];
    struct words words = {""};
    WRITE(words.text, "%02d:%02d to %02d:%02d", from / 60, from % 60, to / 60, to % 60);
    return words;
}

const char *wording_patient(const struct identity_settings *identity)
{
    if (*identity->patient_label)
        return identity->patient_label;
    return *identity->patient_id ? identity->patient_id : "Unnamed patient";
}

const char *wording_closure(enum episode_outcome outcome)
{
    if (outcome == OUTCOME_NEW_BASELINE)
        return "the changed rate has lasted and is the new baseline";
    if (outcome == OUTCOME_OXIMETRY_UNRECOVERED)
        return "SpO2 and pulse have not been seen back to usual in weeks";
    return outcome == OUTCOME_UNMEASURED ? "the hours that showed it are no longer measured"
                                         : "the rate is inside the limits again";
}
