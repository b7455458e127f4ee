#include "uplink/message/setup.h"

#include "uplink/message/envelope.h"

/* Past any reading or pressure, and small enough to print in a sentence. */
static const double LARGEST = 1e9;

/* clang-format off */
#define FIELD(name) #name, offsetof(struct setup_record, name)
#define TEXT(name) {FIELD(name), sizeof(((struct setup_record *)0)->name)}
static const struct {
    const char *key;
    size_t offset, size;
} texts[] = {
    TEXT(by), TEXT(problem), TEXT(finding), TEXT(advice),
    TEXT(device), TEXT(channel), TEXT(resting_unit), TEXT(response), TEXT(flow_device),
};

static const struct {
    const char *key;
    size_t offset;
    int decimals;
} numbers[] = {
    {FIELD(gain), 9}, {FIELD(resting_level), 2}, {FIELD(noise_pa), 3},
    {FIELD(machine_pa), 2}, {FIELD(machine_period_s), 2}, {FIELD(breath_pa), 2},
    {FIELD(margin), 1}, {FIELD(rate_bpm), 1}, {FIELD(counted_bpm), 1}, {FIELD(flow_l_min), 2},
};
/* clang-format on */

json_t *setup_record_to_json(const struct setup_record *record)
{
    json_t *json =
        json_pack("{so sb sb}", "time",
                  isnan(record->time_s) ? json_null() : json_time((int64_t)record->time_s),
                  "passed", record->passed, "inverted", record->inverted);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const char *text = (const char *)record + texts[i].offset;
        json_put(json, texts[i].key, json_text(text[0] ? text : NULL));
    }
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const double *number = (const void *)((const char *)record + numbers[i].offset);
        json_put(json, numbers[i].key, json_measure(*number, numbers[i].decimals));
    }
    return json;
}

bool setup_record_from_json(struct setup_record *record, const json_t *json, struct error *error)
{
    if (!json_is_boolean(json_object_get(json, "passed")))
        return FAIL(error, "a setup record must say whether it passed");
    *record = setup_record_blank();
    record->passed = json_is_true(json_object_get(json, "passed"));
    record->inverted = json_is_true(json_object_get(json, "inverted"));
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char *text = (char *)record + texts[i].offset;
        if (!text_copy(text, texts[i].size, json_get_text(json, texts[i].key)))
            return FAIL(error, "%s may have %zu bytes", texts[i].key, texts[i].size - 1);
        text_make_printable(text);
    }
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        double *number = (void *)((char *)record + numbers[i].offset);
        *number = json_get_number(json, numbers[i].key);
        if (fabs(*number) > LARGEST)
            return FAIL(error, "%s is out of range", numbers[i].key);
    }
    return true;
}

json_t *tubing_to_json(const struct tubing_memory *memory)
{
    json_t *shape = json_array();
    for (int i = 0; i < memory->harmonics; i++)
        json_array_append_new(shape, json_pack("[oo]", json_measure(memory->real[i], 5),
                                               json_measure(memory->imaginary[i], 5)));
    return json_pack("{so so so so}", "breath_pa", json_measure(memory->breath_pa, 4), "turn_s",
                     json_measure(memory->turn_s, 7), "jitter", json_measure(memory->jitter, 4),
                     "shape", shape);
}

bool tubing_from_json(struct tubing_memory *memory, const json_t *json, struct error *error)
{
    json_t *shape = json_object_get(json, "shape");
    *memory = (struct tubing_memory){
        .breath_pa = json_get_number(json, "breath_pa"),
        .turn_s = json_get_number(json, "turn_s"),
        .jitter = json_get_number(json, "jitter"),
        .harmonics = (int)json_array_size(shape),
    };
    if (!json_is_array(shape) || memory->harmonics > TUBING_MAX_HARMONICS)
        return FAIL(error, "shape must be a list of up to %d harmonics", TUBING_MAX_HARMONICS);
    if (fabs(memory->breath_pa) > LARGEST || fabs(memory->turn_s) > LARGEST)
        return FAIL(error, "breath_pa or turn_s is out of range");
    for (int i = 0; i < memory->harmonics; i++) {
        double real, imaginary;
        if (json_unpack(json_array_get(shape, i), "[FF!]", &real, &imaginary) != 0 ||
            hypot(real, imaginary) > LARGEST)
            return FAIL(error, "harmonic %d must be two numbers within range", i + 1);
        memory->real[i] = (float)real;
        memory->imaginary[i] = (float)imaginary;
    }
    return true;
}

json_t *message_setup_record(const struct sender *sender, const struct setup_record *record,
                             int number)
{
    struct heading heading = {
        .type = "setup_record",
        .topic = TOPIC_TECHNICAL,
        .id = uuid_named("%s/setup/%d/%lld", sender->id_seed, number, (long long)sender->now_s),
    };
    SAY(&heading, "%s", setup_record_words(record).text);
    return envelope_wrap(sender, &heading,
                         json_pack("{so}", "setup", setup_record_to_json(record)));
}
