#include <iconv.h>

#include "base/decode.h"
#include "base/random.h"
#include "base/text.h"
#include "tests/support/suite.h"

static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

static void assert_survives(const char *encoding, const char *mark, const char *text)
{
    char marked[128], bytes[512];
    size_t left = snprintf(marked, sizeof marked, "%s%s", mark, text);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    iconv(converter, &(char *){marked}, &left, &(char *){bytes}, &room);
    iconv_close(converter);
    ck_assert_uint_eq(left, 0);

    size_t length;
    AUTO(free) char *decoded = decode_all(bytes, sizeof bytes - room, &length);
    ck_assert_str_eq(decoded, text);
    ck_assert_uint_eq(length, strlen(text));
}

START_TEST(unicode_is_recognised_with_or_without_its_mark)
{
    assert_survives(encodings[_i], "", "label: Zoë 酸素 \U0001FAC1\n");
    assert_survives(encodings[_i], "\uFEFF", "酸素 \U0001FAC1");
    assert_survives(encodings[_i], "", "Время от начала записи;Давление\n0.00;0.125\n0.04;0.250\n");
    assert_survives(encodings[_i], "\uFEFF", "");
}
END_TEST

START_TEST(other_bytes_are_windows_1252)
{
    assert_survives("WINDOWS-1252", "", "Zoë – 5 µV, €‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•—˜™š›œžŸ");
}
END_TEST

/* Detectors take these for IBM852, Baltic, Mac Central European or UTF-16. */
START_TEST(one_letter_beyond_ascii_is_enough)
{
    static const char *const texts[] = {"t,Flow (µV)\n0.00,0.130\n", "label: Zoë\n", "Søren",
                                        "patiënt,datum\n", "t;p\n0;1\u00A0234,5\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_survives("WINDOWS-1252", "", texts[i]);
        assert_survives("UTF-8", "", texts[i]);
    }
}
END_TEST

START_TEST(utf_8_and_windows_1252_may_be_mixed)
{
    const char bytes[] = "Zo\xC3\xAB \x96 Ger\xE4t";
    AUTO(free) char *text = decode_all(bytes, strlen(bytes), NULL);
    ck_assert_str_eq(text, "Zoë – Gerät");
}
END_TEST

START_TEST(nul_bytes_around_a_log_do_not_make_it_wide)
{
    static const char rows[] = "time_s,pressure\n0.00,0.125\n0.04,0.250\n";
    for (size_t start = 0; start <= 4096; start = 2 * start + 1) {
        char bytes[8192] = "";
        for (size_t i = 0; i < 20; i++)
            memcpy(bytes + start + i * strlen(rows), rows, sizeof rows);
        ck_assert_ptr_null(decode_wide_name(bytes, sizeof bytes));
    }
}
END_TEST

START_TEST(half_a_character_waits_for_the_rest)
{
    const char bytes[] = {'a', 0, 0x3E, (char)0xD8, (char)0xC1, (char)0xDE};
    const size_t waiting[] = {0, 1, 0, 1, 2, 3, 0};
    for (size_t size = 0; size <= sizeof bytes; size++) {
        char text[sizeof bytes * DECODE_GROWTH];
        size_t unfinished;
        decode_from("UTF-16LE", bytes, size, text, &unfinished);
        ck_assert_uint_eq(unfinished, waiting[size]);
    }
}
END_TEST

START_TEST(any_bytes_become_valid_utf_8)
{
    struct random random = {1};
    for (int round = 0; round < 1000; round++) {
        uint64_t bytes[] = {random_bits(&random), random_bits(&random)};
        char text[sizeof bytes * DECODE_GROWTH];
        size_t size = 1 + round % sizeof bytes;
        size_t length = round % 5
                            ? decode_from(encodings[round % 5], (char *)bytes, size, text, NULL)
                            : decode_narrow((char *)bytes, size, text);
        size_t at = 0;
        while (at < length && text_character_size(text + at, length - at) > 0)
            at += text_character_size(text + at, length - at);
        ck_assert_uint_eq(at, length);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, unicode_is_recognised_with_or_without_its_mark, 0,
                        COUNT_OF(encodings));
    tcase_add_test(tests, other_bytes_are_windows_1252);
    tcase_add_test(tests, one_letter_beyond_ascii_is_enough);
    tcase_add_test(tests, utf_8_and_windows_1252_may_be_mixed);
    tcase_add_test(tests, nul_bytes_around_a_log_do_not_make_it_wide);
    tcase_add_test(tests, half_a_character_waits_for_the_rest);
    tcase_add_test(tests, any_bytes_become_valid_utf_8);
}
