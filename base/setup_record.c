#include "base/setup_record.h"

#include <math.h>

#include "base/civil.h"
#include "base/text.h"

struct setup_record setup_record_blank(void)
{
    return (struct setup_record){
        .time_s = NAN,
        .gain = NAN,
        .resting_level = NAN,
        .noise_pa = NAN,
        .machine_pa = NAN,
        .machine_period_s = NAN,
        .breath_pa = NAN,
        .margin = NAN,
        .rate_bpm = NAN,
        .counted_bpm = NAN,
        .flow_l_min = NAN,
    };
}

#define ADD(words, ...) text_append((words)->text, sizeof(words)->text, __VA_ARGS__)

static void add_figures(struct setup_words *words, const struct setup_record *record)
{
    if (isnan(record->breath_pa) || isnan(record->rate_bpm))
        return;
    ADD(words, " Breaths were %.1f Pa", record->breath_pa);
    if (!isnan(record->margin))
        ADD(words, ", with a margin of %.1f", record->margin);
    ADD(words, ", at %.0f/min", record->rate_bpm);
    if (isnan(record->counted_bpm))
        ADD(words, "; nobody counted them.");
    else
        ADD(words, " against %.0f/min counted by eye.", record->counted_bpm);
}

struct setup_words setup_record_words(const struct setup_record *record)
{
    struct setup_words words = {""};
    ADD(&words, "The installation %s its checks", record->passed ? "passed" : "failed");
    if (!isnan(record->time_s))
        ADD(&words, " on %s", civil_date_text(civil_local_day((int64_t)record->time_s, NULL)).text);
    ADD(&words, ".");
    if (record->passed)
        add_figures(&words, record);
    if (record->passed && !isnan(record->flow_l_min))
        ADD(&words, " The flow was %.1f L/min.", record->flow_l_min);
    if (record->finding[0])
        ADD(&words, " %s", record->finding);
    return words;
}
