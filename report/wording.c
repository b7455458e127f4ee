#include "report/wording.h"

#include "base/civil.h"

const char *const slot_titles[SLOT_KINDS] = {"Night", "Day", "Evening"};

const char REPORT_CAUTION[] =
    "breathd is not a certified medical device and not an emergency alarm. Silence is no "
    "all-clear: a patient can get worse without a faster breathing rate, and a gateway can fail.";

struct words wording_date(int32_t day)
{
    struct words words = words_for_day(day);
    WRITE(words.text, " %d", civil_date(day).year);
    return words;
}

struct words wording_moment(int64_t time_s)
{
    int clock_s;
    struct words words = words_for_day(civil_local_day(time_s, &clock_s));
    WRITE(words.text, ", %02d:%02d", clock_s / HOUR_S, clock_s % HOUR_S / MINUTE_S);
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
