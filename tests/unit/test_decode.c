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
    assert_survives(encodings[_i], "\uFEFF", "");
}
END_TEST

START_TEST(other_bytes_are_windows_1252)
{
    assert_survives("WINDOWS-1252", "", "Zoë – 5 µV, €‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•—˜™š›œžŸ");
}
END_TEST

START_TEST(half_a_character_waits_for_the_rest)
{
    const char bytes[] = {'a', 0, 0x3E, (char)0xD8, (char)0xC1, (char)0xDE};
    ck_assert_uint_eq(decode_whole_size(ENCODING_UTF16_LE, bytes, 3), 2);
    ck_assert_uint_eq(decode_whole_size(ENCODING_UTF16_LE, bytes, 5), 2);
    ck_assert_uint_eq(decode_whole_size(ENCODING_UTF16_LE, bytes, 6), 6);
}
END_TEST

START_TEST(any_bytes_become_valid_utf_8)
{
    struct random random = {1};
    for (int round = 0; round < 1000; round++) {
        uint64_t bytes[] = {random_bits(&random), random_bits(&random)};
        char text[sizeof bytes * DECODE_GROWTH];
        size_t length = decode(round % 5, bytes, 1 + round % sizeof bytes, text);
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
    tcase_add_test(tests, half_a_character_waits_for_the_rest);
    tcase_add_test(tests, any_bytes_become_valid_utf_8);
}
