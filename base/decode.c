#include "base/decode.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum {
    REPLACEMENT = 0xFFFD,
    DETECT_SIZE = 512, /* a few lines: enough to see whether every other byte is zero */
};

static size_t unit_size(enum encoding encoding)
{
    return encoding == ENCODING_UTF16_LE || encoding == ENCODING_UTF16_BE ? 2 : 4;
}

static uint32_t unit_at(enum encoding encoding, const uint8_t *bytes)
{
    bool big_endian = encoding == ENCODING_UTF16_BE || encoding == ENCODING_UTF32_BE;
    size_t size = unit_size(encoding);
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | bytes[big_endian ? i : size - 1 - i];
    return unit;
}

/* Tables and settings are mostly digits and punctuation, whatever their language. */
static bool mostly_ascii(enum encoding encoding, const uint8_t *bytes, size_t size)
{
    size_t units = (size < DETECT_SIZE ? size : DETECT_SIZE) / unit_size(encoding);
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(encoding, bytes + i * unit_size(encoding));
        ascii += unit >= '\t' && unit <= '~';
    }
    return ascii > units / 2;
}

enum encoding decode_detect(const void *bytes, size_t size, size_t *mark_size)
{
    /* UTF-32 comes first, because its mark begins with that of UTF-16. */
    static const enum encoding wide[] = {ENCODING_UTF32_LE, ENCODING_UTF32_BE, ENCODING_UTF16_LE,
                                         ENCODING_UTF16_BE};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        *mark_size = unit_size(wide[i]);
        if (size >= *mark_size && unit_at(wide[i], bytes) == 0xFEFF)
            return wide[i];
    }
    *mark_size = 0;
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (mostly_ascii(wide[i], bytes, size))
            return wide[i];
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        *mark_size = 3;
    return ENCODING_BYTES;
}

static bool is_high_surrogate(uint32_t unit)
{
    return unit >= 0xD800 && unit <= 0xDBFF;
}

static bool is_low_surrogate(uint32_t unit)
{
    return unit >= 0xDC00 && unit <= 0xDFFF;
}

size_t decode_whole_size(enum encoding encoding, const void *bytes, size_t size)
{
    size_t step = unit_size(encoding);
    size -= size % step;
    if (size > 0 && is_high_surrogate(unit_at(encoding, (const uint8_t *)bytes + size - step)))
        size -= step;
    return size;
}

static char *put_character(char *to, uint32_t code)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    if (code > 0x10FFFF || is_high_surrogate(code) || is_low_surrogate(code))
        code = REPLACEMENT;
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(leads[more] | code >> 6 * more);
    while (more-- > 0)
        *to++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return to;
}

static uint32_t from_windows_1252(uint8_t byte)
{
    static const uint16_t beyond_latin_1[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte < 0xA0 ? beyond_latin_1[byte - 0x80] : byte;
}

static char *decode_bytes(const char *bytes, size_t size, char *to)
{
    for (size_t at = 0; at < size;) {
        size_t length = text_character_size(bytes + at, size - at);
        if (length == 0)
            to = put_character(to, from_windows_1252((uint8_t)bytes[at++]));
        while (length-- > 0)
            *to++ = bytes[at++];
    }
    return to;
}

static char *decode_wide(enum encoding encoding, const uint8_t *bytes, size_t size, char *to)
{
    size_t step = unit_size(encoding);
    size_t at = 0;
    for (; at + step <= size; at += step) {
        uint32_t code = unit_at(encoding, bytes + at);
        if (is_high_surrogate(code) && at + 2 * step <= size) {
            uint32_t low = unit_at(encoding, bytes + at + step);
            if (is_low_surrogate(low)) {
                code = 0x10000 + ((code - 0xD800) << 10 | (low - 0xDC00));
                at += step;
            }
        }
        to = put_character(to, code);
    }
    return at < size ? put_character(to, REPLACEMENT) : to;
}

size_t decode(enum encoding encoding, const void *bytes, size_t size, char *to)
{
    if (encoding == ENCODING_BYTES)
        return decode_bytes(bytes, size, to) - to;
    return decode_wide(encoding, bytes, size, to) - to;
}

char *decode_all(const void *bytes, size_t size, size_t *length)
{
    size_t mark_size;
    enum encoding encoding = decode_detect(bytes, size, &mark_size);
    char *text = memory_new(size + 1, DECODE_GROWTH);
    size_t written = decode(encoding, (const char *)bytes + mark_size, size - mark_size, text);
    if (length)
        *length = written;
    return text;
}
