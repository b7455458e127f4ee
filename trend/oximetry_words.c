#include "trend/oximetry_words.h"

#include <ctype.h>

#include "trend/words.h"

static void say_against(struct oximetry_words *words, const char *lead, double value, double usual,
                        const char *unit, int decimals)
{
    const char *against = *words->text ? "against" : "against the usual";
    double scale = pow(10, decimals);
    if (isnan(value)) {
        WRITE(words->text, "%s unknown", lead);
        return;
    }
    WRITE(words->text, "%s %.*f%s", lead, decimals, round(scale * value) / scale, unit);
    if (!isnan(usual))
        WRITE(words->text, " %s %.*f%s", against, decimals, round(scale * usual) / scale, unit);
}

static struct oximetry_words say_vitals(const struct combined_verdict *combined, const char *pulse)
{
    struct oximetry_words words = {""};
    say_against(&words, "SpO2", combined->spo2_percent, combined->usual_spo2_percent, "%", 1);
    say_against(&words, pulse, combined->pulse_bpm, combined->usual_pulse_bpm, "/min", 0);
    return words;
}

struct oximetry_words words_for_vitals(const struct verdict *verdict)
{
    return say_vitals(&verdict->combined, ", and pulse");
}

struct oximetry_words words_for_vitals_and_rate(const struct verdict *verdict)
{
    struct oximetry_words words = say_vitals(&verdict->combined, ", pulse");
    say_against(&words, ", and breathing rate", verdict->rate_bpm, verdict->baseline_bpm, "/min",
                1);
    return words;
}

struct oximetry_words words_for_oximetry(const struct slot *slot)
{
    const double *values = slot->values;
    struct oximetry_words words = {""};
    if (!isnan(values[SIGNAL_SPO2]))
        WRITE(words.text, "SpO2 %.1f%%", to_tenths(values[SIGNAL_SPO2]));
    if (!isnan(values[SIGNAL_PULSE]))
        WRITE(words.text, "%spulse %.0f/min", *words.text ? " and " : "",
              round(values[SIGNAL_PULSE]));
    if (isnan(values[SIGNAL_OXIMETRY_HOURS]))
        return words;
    if (isnan(values[SIGNAL_UNDER_TARGET_HOURS])) {
        WRITE(words.text, " in a short check");
        return words;
    }
    WRITE(words.text, " over %.1f h", to_tenths(values[SIGNAL_OXIMETRY_HOURS]));
    if (!isnan(values[SIGNAL_OXIMETRY_ON_OXYGEN_HOURS]))
        WRITE(words.text, ", %.1f h of it on oxygen",
              to_tenths(values[SIGNAL_OXIMETRY_ON_OXYGEN_HOURS]));
    WRITE(words.text, "; %.0f min under the target", 60 * values[SIGNAL_UNDER_TARGET_HOURS]);
    if (!isnan(values[SIGNAL_DIPS]))
        WRITE(words.text, ", and %.1f dips an hour", to_tenths(values[SIGNAL_DIPS]));
    return words;
}

struct oximetry_words words_for_dated_oximetry(const struct slot *slot)
{
    struct oximetry_words words = {""};
    WRITE(words.text, "%s readings of %s: %s", words_for_slot(slot->id.kind),
          words_for_day(slot->id.day).text, words_for_oximetry(slot).text);
    words.text[0] = (char)toupper((unsigned char)words.text[0]);
    return words;
}

const struct slot *oximetry_slot_to_show(const struct timeline *timeline)
{
    const struct slot *newest = NULL, *lowest = NULL;
    for (size_t i = timeline->slot_count; i-- > 0;) {
        const struct slot *slot = &timeline->slots[i];
        if (newest && slot_number(newest->id) - slot_number(slot->id) >= SLOT_KINDS)
            break;
        if (isnan(slot->values[SIGNAL_SPO2]))
            continue;
        newest = newest ? newest : slot;
        if (!lowest || slot->values[SIGNAL_SPO2] < lowest->values[SIGNAL_SPO2])
            lowest = slot;
    }
    return lowest;
}
