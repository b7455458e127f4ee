/* A receiver's settings, and the waits between attempts. Nothing here connects to anything. */
#include <math.h>

#include "base/text.h"
#include "tests/support/suite.h"
#include "uplink/base64.h"
#include "uplink/http/check.h"
#include "uplink/http/outcome.h"
#include "uplink/http/signature.h"
#include "uplink/message/notice.h"
#include "uplink/payload.h"

static const struct identity_settings IDENTITY = {"gw", "urn:oid:2.999.1", "P-1001", ""};

#define HTTPS .url = "https://care.example/hook"
#define OAUTH .oauth_client_id = "gw", .oauth_client_secret_file = "credential:client"

static const struct {
    struct receiver_settings receiver;
    const char *complaint; /* NULL if it is fine */
} SETTINGS[] = {
    {{HTTPS}, NULL},
    {{.url = "HTTP://LocalHost:8642"}, NULL},
    {{.url = "http://127.8.0.1/"}, NULL},
    {{.url = "http://[::1]:80/"}, NULL},
    {{.url = "http://care.example/", .allow_http = true}, NULL},
    {{HTTPS, OAUTH, .oauth_token_url = "https://id.example/"}, NULL},
    {{HTTPS, .proxy_url = "socks5h://proxy.example:1080"}, NULL},
    {{.url = "HTTP://care.example/?key=hush"}, "url: plain http"},
    {{.url = "http://127.0.0.1.example/"}, "url: plain http"},
    {{.url = "http://localhost.example/"}, "url: plain http"},
    {{.url = "http://localhost/", .proxy_url = "http://proxy.example"}, "url: plain http"},
    {{HTTPS, OAUTH, .oauth_token_url = "http://id.example/"}, "oauth_token_url: plain http"},
    {{.url = "http://localhost:hush@care.example/"}, "url: holds a login"},
    {{HTTPS, .proxy_url = "http://gw:hush@proxy.example"}, "proxy_url: holds a login"},
    {{.url = "care.example/hook"}, "not a usable URL"},
    {{.url = "ftp://care.example/"}, "not a usable URL"},
    {{.url = "https://care.example/a\r\nb"}, "not a usable URL"},
    {{HTTPS, .signing_secret_file = "whsec_hush"}, "signing_secret_file: give a file's"},
    {{HTTPS, .ca_file = "credential:../hush"}, "ca_file: give a file's"},
    {{HTTPS, OAUTH}, "needs oauth_token_url"},
    {{HTTPS, .client_key_file = "/key"}, "needs client_certificate_file"},
    {{HTTPS, OAUTH, .oauth_token_url = "https://id.example/", .bearer_token_file = "/t"}, "both"},
};

START_TEST(settings_are_checked_and_never_quoted)
{
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++) {
        struct error error = {""};
        bool fine = receiver_check(&SETTINGS[i].receiver, &IDENTITY, &error);
        ck_assert_msg(fine == !SETTINGS[i].complaint, "case %zu: %s", i, error.text);
        if (SETTINGS[i].complaint)
            assert_contains(error.text, SETTINGS[i].complaint);
        ck_assert_ptr_null(strstr(error.text, "hush"));
    }
}
END_TEST

START_TEST(fhir_needs_to_know_the_patient)
{
    struct receiver_settings receiver = {HTTPS, .format = RECEIVER_FHIR};
    struct identity_settings identity = identity_defaults();
    struct error error;
    ck_assert(receiver_check(&receiver, &IDENTITY, &error));
    ck_assert(!receiver_check(&receiver, &identity, &error));
    identity = (struct identity_settings){"gw", "County hospital", "P-1001", ""};
    ck_assert(!receiver_check(&receiver, &identity, &error));
    assert_contains(error.text, "must be a URI");
}
END_TEST

START_TEST(a_secret_must_be_a_small_regular_file)
{
    static const struct {
        const char *path, *complaint;
    } files[] = {
        {"/dev/zero", "not a regular file"},
        {"/nonexistent/secret", "No such file"},
        {"/proc/self/exe", "on one line of 1 to 8192 bytes"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct receiver_settings receiver = {HTTPS};
        text_copy(receiver.bearer_token_file, sizeof receiver.bearer_token_file, files[i].path);
        struct error error;
        ck_assert(!receiver_check_files(&receiver, &error));
        assert_contains(error.text, files[i].complaint);
    }
}
END_TEST

START_TEST(a_receiver_gets_its_topics_and_every_test)
{
    struct sender sender = {&IDENTITY, "epoch", 0, NAN};
    json_auto_t *test = message_test(&sender, "1");
    json_auto_t *fault =
        message_notice(&sender, &(struct notice){FAULT_SENSOR_LOST}, &(struct news){0});
    json_auto_t *closed = message_notice(&sender, &(struct notice){NOTICE_RAISED_RATE},
                                         &(struct news){.stage = STAGE_CLOSED});
    struct receiver_settings nurse = {.topics[TOPIC_CLINICAL] = true};
    struct receiver_settings technician = {.topics[TOPIC_TECHNICAL] = true};
    ck_assert(payload_is_wanted(test, &nurse) && payload_is_wanted(test, &technician));
    ck_assert(!payload_is_wanted(fault, &nurse) && payload_is_wanted(fault, &technician));
    ck_assert(payload_is_wanted(closed, &nurse) && !payload_is_wanted(closed, &technician));
}
END_TEST

START_TEST(backoff_doubles_with_jitter_up_to_a_limit)
{
    static const struct {
        int failures;
        double retry_after_s, least_s, most_s;
    } waits[] = {{1, 0, 2.5, 5},           {2, 0, 5, 10},      {9, 0, 450, 900},
                 {INT32_MAX, 0, 450, 900}, {1, 600, 600, 720}, {9, 10, 450, 900}};
    struct random random = {1};
    for (size_t i = 0; i < COUNT_OF(waits); i++) {
        double least_s = INFINITY, most_s = 0;
        for (int draw = 0; draw < 1000; draw++) {
            double wait_s = outcome_backoff_s(waits[i].failures, waits[i].retry_after_s, &random);
            least_s = fmin(least_s, wait_s);
            most_s = fmax(most_s, wait_s);
        }
        ck_assert(least_s >= waits[i].least_s && least_s < waits[i].least_s * 1.02);
        ck_assert(most_s <= waits[i].most_s && most_s > waits[i].most_s * 0.98);
    }
}
END_TEST

START_TEST(base64_goes_there_and_back_with_or_without_padding)
{
    struct random random = {2};
    unsigned char bytes[70], back[70];
    size_t got;
    for (size_t size = 1; size <= sizeof bytes; size++) {
        bytes[size - 1] = (unsigned char)random_bits(&random);
        AUTO(free) char *text = base64_encode(bytes, size);
        ck_assert(!base64_decode(text, back, size - 1, &got));
        for (int pass = 0; pass < 2; pass++, text[strcspn(text, "=")] = '\0') {
            ck_assert(base64_decode(text, back, size, &got));
            ck_assert_uint_eq(got, size);
            ck_assert_mem_eq(back, bytes, size);
        }
    }
    const char *const broken[] = {"AAAAA", "AA=A", "AA A", "AAA!", "AAAA    ", "AAA-"};
    for (size_t i = 0; i < COUNT_OF(broken); i++)
        ck_assert_msg(!base64_decode(broken[i], back, sizeof back, &got), "%s", broken[i]);
}
END_TEST

START_TEST(a_signature_covers_id_time_and_body_for_five_minutes)
{
    struct signing_key key = {"0123456789abcdef", 16};
    struct signed_content content = {"id", "1000", "{}", 2};
    struct signature signature = signature_make(&key, &content);
    struct error error;
    ck_assert(signature_verify(&key, &content, signature.text, 1300, &error));
    ck_assert(!signature_verify(&key, &content, signature.text, 1301, &error));
    ck_assert(!signature_verify(&key, &content, " v1, ", 1000, &error));
    const struct signed_content changed[] = {
        {"di", "1000", "{}", 2}, {"id", "1001", "{}", 2}, {"id", "1000", "[]", 2}};
    for (size_t i = 0; i < COUNT_OF(changed); i++)
        ck_assert(!signature_verify(&key, &changed[i], signature.text, 1000, &error));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, settings_are_checked_and_never_quoted);
    tcase_add_test(tests, fhir_needs_to_know_the_patient);
    tcase_add_test(tests, a_secret_must_be_a_small_regular_file);
    tcase_add_test(tests, a_receiver_gets_its_topics_and_every_test);
    tcase_add_test(tests, backoff_doubles_with_jitter_up_to_a_limit);
    tcase_add_test(tests, base64_goes_there_and_back_with_or_without_padding);
    tcase_add_test(tests, a_signature_covers_id_time_and_body_for_five_minutes);
}
