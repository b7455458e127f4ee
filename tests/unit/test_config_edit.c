/* Changing values in a config's text, whatever its layout. */
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "config/edit.h"
#include "config/load.h"
#include "tests/support/suite.h"

static struct config config;

static struct config_file file_of(const char *text)
{
    return (struct config_file){memory_copy_text(text), strlen(text)};
}

static void set(struct config_file *file, const char *key, const char *text)
{
    struct error error;
    ck_assert_msg(config_edit_text(file, key, text, &error), "%s", error.text);
    ck_assert_msg(config_parse(&config, "/etc/b.yaml", file->bytes, file->size, &error),
                  "%s in\n%s", error.text, file->bytes);
}

static const struct {
    const char *before, *key, *after;
} EDITS[] = {
    {"", "patient.id", "patient:\n  id: \"x\"\n"},
    {"# none", "patient.id", "# none\npatient:\n  id: \"x\"\n"},
    {"patient:  # who\n  #id: 1\n", "patient.id", "patient:  # who\n  id: \"x\"\n  #id: 1\n"},
    {"# Núria ✓\r\nPatient:\r\n    label: é # a\r\n# b\r\n", "patient.id",
     "# Núria ✓\r\nPatient:\r\n    label: é # a\r\n    id: \"x\"\r\n# b\r\n"},
    {"patient:\n  id: 'old'   # why\n", "patient.id", "patient:\n  id: \"x\"   # why\n"},
    {"patient:\n  id:\n  label: a\n", "patient.id", "patient:\n  id: \"x\"\n  label: a\n"},
    {"patient:\n  id: >-\n    old\n  label: a\n", "patient.id",
     "patient:\n  id: \"x\"\n  label: a\n"},
    {"patient: ~ # a\n", "patient.id", "patient: {id: \"x\"} # a\n"},
    {"patient: {label: a}", "patient.id", "patient: {id: \"x\", label: a}"},
    {"{}", "receivers.url", "{receivers: [{url: \"x\"}]}"},
    {"receivers: []\n", "receivers.url", "receivers: [{url: \"x\"}]\n"},
    {"receivers:\n", "receivers.url", "receivers:\n  - url: \"x\"\n"},
    {"receivers:\n  url: a\n", "receivers.url", "receivers:\n  url: \"x\"\n"},
    {"receivers:\n- url: a\n  topics:\n  - clinical\n- {url: b, name: b}\n", "receivers.name",
     "receivers:\n- url: a\n  topics:\n  - clinical\n  name: \"x\"\n- {url: b, name: b}\n"},
    {"sensor:\nsensor:\n  device: a\n", "sensor.device", "sensor:\nsensor:\n  device: \"x\"\n"},
};

START_TEST(only_the_value_changes)
{
    CLEANUP(config_file_finish) struct config_file file = file_of(EDITS[_i].before);
    set(&file, EDITS[_i].key, "x");
    ck_assert_str_eq(file.bytes, EDITS[_i].after);
}
END_TEST

static void make_text(char *text, struct random *random)
{
    static const char *const parts[] = {"a", " ",  "#", ": ", "\"", "'", "\\", "{", "]",
                                        ",", "- ", "é", "✓",  "~",  "*", "&",  "%"};
    text[0] = '\0';
    for (uint64_t left = 1 + random_bits(random) % 8; left > 0; left--)
        text = stpcpy(text, parts[random_bits(random) % COUNT_OF(parts)]);
}

START_TEST(any_text_comes_back_from_any_layout_with_every_comment)
{
    struct random random = {_i + 1};
    const char *before = EDITS[_i].before;
    CLEANUP(config_file_finish) struct config_file file = file_of(before);
    for (int round = 0; round < 20; round++) {
        char id[32], label[32], url[32];
        make_text(id, &random), make_text(label, &random), make_text(url, &random);
        set(&file, "patient.label", label);
        set(&file, "receivers.url", url);
        set(&file, "patient.id", id);
        ck_assert_str_eq(config.identity.patient_id, id);
        ck_assert_str_eq(config.identity.patient_label, label);
        ck_assert_str_eq(config.receivers[0].url, url);
    }
    for (const char *comment = before; (comment = strchr(comment, '#')); comment++)
        ck_assert(memmem(file.bytes, file.size, comment, strcspn(comment, "\n")));
}
END_TEST

START_TEST(an_alias_or_a_second_line_is_refused_and_nothing_changes)
{
    const char *before = "gateway_id: &a gw\npatient:\n  id: *a\n";
    CLEANUP(config_file_finish) struct config_file file = file_of(before);
    struct error error;
    ck_assert(!config_edit_text(&file, "patient.id", "x", &error));
    ck_assert_str_eq(error.text, "line 3: id is given by an alias; write its value out");
    ck_assert(!config_edit_text(&file, "patient.label", "x\nprofile: pap", &error));
    ck_assert_str_eq(file.bytes, before);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, only_the_value_changes, 0, COUNT_OF(EDITS));
    tcase_add_loop_test(tests, any_text_comes_back_from_any_layout_with_every_comment, 0,
                        COUNT_OF(EDITS));
    tcase_add_test(tests, an_alias_or_a_second_line_is_refused_and_nothing_changes);
}
