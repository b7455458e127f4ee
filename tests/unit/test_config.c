#include "base/random.h"
#include "base/text.h"
#include "config/compare.h"
#include "config/config.h"
#include "config/keys.h"
#include "config/load.h"
#include "tests/support/suite.h"

static struct config config, other;
static struct error error;

static bool parse(struct config *into, const char *yaml)
{
    return config_parse(into, "/etc/breathd/test.yaml", yaml, strlen(yaml), &error);
}

static void assert_reads(struct config *into, const char *yaml)
{
    ck_assert_msg(parse(into, yaml), "%s", error.text);
}

static void assert_same(const struct config *a, const struct config *b)
{
    for (const struct key *key = config_keys.keys; key->name; key++)
        ck_assert_msg(config_same(a, b, key->name), "%s differs", key->name);
}

START_TEST(values_reach_their_fields_and_the_rest_keep_their_defaults)
{
    assert_reads(&config, "sensor: {device: sdp500, invert: yes, rate_hz: 50}\n"
                          "patient: {id: 007}\n"
                          "slots: {day: '7:30'}\n"
                          "recording: {start: 2026-07-01T08:00:00+02:00}\n"
                          "modbus: {alarm_mask: 0x0F}\n"
                          "receivers:\n"
                          "  - {url: 'https://clinic.example', signing_secret_file: secret}\n");
    ck_assert_int_eq(config.source, SOURCE_SENSOR);
    ck_assert(config.sensor.channels[ROLE_SIGNAL].invert);
    ck_assert_double_eq(config.sensor.rate_hz, 50);
    ck_assert_str_eq(config.identity.patient_id, "007");
    ck_assert_int_eq(config.slots.day_start_min, 450);
    ck_assert_double_eq(config.recording.start_s, 1782885600);
    ck_assert_int_eq(config.modbus.alarm_mask, 15);
    ck_assert_str_eq(config.receivers[0].signing_secret_file, "/etc/breathd/secret");
    config_init(&other);
    ck_assert(config_same(&config, &other, "trend") && config_same(&config, &other, "use"));
}
END_TEST

START_TEST(other_ways_of_writing_mean_the_same)
{
    static const char *const spellings[] = {
        "\uFEFFprofile: pap\r\npatient:\r\n  label: Zoë\r\nsensor:\r\n  offset: -0.5\r\n",
        "```yaml\nprofile: pap\npatient: {label: Zoë}\nsensor: {offset: -0.5}\n```\n",
        "Profile: PAP\nPatient: {Label: Zo\xEB}\nSensor:\n    Offset: -0,5 # at rest\n",
        "---\n{\"profile\": \"pap\", \"patient\": {\"label\": \"Zoë\"}, \"sensor\": {\"offset\": "
        "-5e-1}}",
        "profile:\u00A0pap\npatient:\n\u00A0\u00A0label: \u201CZoë\u201D\nsensor:\n  offset: "
        "\u22120.5",
    };
    assert_reads(&other, "profile: pap\npatient:\n  label: Zoë\nsensor:\n  offset: -0.5\n");
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_reads(&config, spellings[i]);
        assert_same(&config, &other);
    }
}
END_TEST

START_TEST(typographic_quotes_within_a_value_stay)
{
    assert_reads(&config, "patient:\n  label: \"Bed \u201CA\u201D\"\n");
    ck_assert_str_eq(config.identity.patient_label, "Bed \u201CA\u201D");
}
END_TEST

START_TEST(a_mistake_is_named_with_its_line_and_remedy)
{
    static const char *const cases[][2] = {
        {"\nsensor:\n  devcie: a\n", "line 3: sensor: unknown key 'devcie' (did you mean device?)"},
        {"sensor:\n  rate: 50\n", "(did you mean rate_hz?)"},
        {"sensor:\n  colour: red\n", "unknown key 'colour'; the keys here are device, channel"},
        {"sensor:\ndevice: a\n", "line 2: unknown key 'device' (does it belong under sensor?)"},
        {"sensor:\n  timezone: UTC\n", "(it belongs at the start of a line)"},
        {"sensor:\n  device:a\n", "with a space after the colon"},
        {"sensor:\n\tdevice: a\n", "line 2: indented with a tab"},
        {"\npatient: {label: \xC8\xE2\xE0\xED}\n", "line 2: cannot tell the encoding"},
        {"profile: cpap\n", "line 1: profile: 'cpap' is not allowed; use oxygen, pap or belts"},
        {"sensor:\n  rate_hz: 5\n",
         "line 2: sensor.rate_hz: '5' is not allowed; use a number from"},
        {"sensor: {gain: nan}\n", "'nan' is not allowed"},
        {"phases:\n  interval_s: 1,200\n", "with no comma"},
        {"phases: {interval_s: 1.5}\n", "use a whole number"},
        {"slots: {day: 25:00}\n", "use a time of day"},
        {"recording: {start: 03/04/2026}\n", "use a time such as"},
        {"timezone: Europe/Atlantis\n", "'Europe/Atlantis' is not allowed"},
        {"profile: pap\n\nprofile: pap\n", "line 3: profile: already given on line 1"},
        {"profile: pap\n---\nprofile: pap\n", "line 3: a second document"},
        {"receivers:\n- url: a\n- name: b\n", "line 3: receivers: a receiver needs a url"},
        {"sensor: {device: a}\nsimulator:\n", "set only one of"},
        {"sensor: &loop {channels: *loop}\n", "unknown key 'channels'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(!parse(&config, cases[i][0]), "accepted: %s", cases[i][0]);
        assert_contains(error.text, "/etc/breathd/test.yaml: ");
        assert_contains(error.text, cases[i][1]);
    }
}
END_TEST

START_TEST(secrets_and_identity_are_never_repeated)
{
    static const char *const cases[] = {
        "receivers: {url: a, signing_secret_file: whsec_c3ByaXZhdGU9hidden}\n",
        "receivers: {url: a, format: whsec_c3ByaXZhdGU9hidden}\n",
        "receivers: {url: a, timeout_s: 9f86d081hidden4c7d659a}\n",
        "receivers: {url: a, whsec_c3ByaXZhdGU9hidden}\n",
        "receivers: ['https://user:hidden@clinic.example']\n",
        "patient: {label: doe, hidden}\n",
        "patient: Jo hidden\n",
        "patient:\n  label: \"Jo\\nhidden\"\n",
        "patient:\n  label: Jo: hidden\n",
        "profile: oxygen\n  Jo hidden\n",
        "timezone: Jo hidden\n",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(!parse(&config, cases[i]), "accepted: %s", cases[i]);
        ck_assert_msg(!strstr(error.text, "hidden"), "%s", error.text);
    }
}
END_TEST

START_TEST(a_change_shows_under_its_own_key_alone)
{
    static const char *const changes[][2] = {
        {"sensor", "sensor: {channels: {mask: {gain: 2}}}"},
        {"receivers", "receivers: {url: a}"},
        {"recording", "recording: {channels: [flow]}"},
        {"trend", "trend: {c_threshold_by_month: {december: 0.5}}"},
        {"patient", "patient: {label: a}"},
    };
    assert_reads(&other, "");
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        assert_reads(&config, changes[i][1]);
        for (const struct key *key = config_keys.keys; key->name; key++)
            ck_assert(config_same(&config, &other, key->name) ==
                      (strcmp(key->name, changes[i][0]) != 0));
    }
}
END_TEST

START_TEST(any_one_slip_in_a_key_gets_the_right_suggestion)
{
    struct random random = {1};
    for (const struct key *key = config_keys.keys; key->name; key++) {
        for (int round = 0; round < 10; round++) {
            char typed[40];
            text_copy(typed, sizeof typed, key->name);
            typed[random_bits(&random) % strlen(typed)] = 'q';
            ck_assert_ptr_eq(schema_nearest(config_keys.keys, typed), key);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, values_reach_their_fields_and_the_rest_keep_their_defaults);
    tcase_add_test(tests, other_ways_of_writing_mean_the_same);
    tcase_add_test(tests, typographic_quotes_within_a_value_stay);
    tcase_add_test(tests, a_mistake_is_named_with_its_line_and_remedy);
    tcase_add_test(tests, secrets_and_identity_are_never_repeated);
    tcase_add_test(tests, a_change_shows_under_its_own_key_alone);
    tcase_add_test(tests, any_one_slip_in_a_key_gets_the_right_suggestion);
}
