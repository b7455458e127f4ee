#include "base/decode.h"

#include <dlfcn.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/param.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include "base/memory.h"
#include "base/text.h"

/*
 * ICU gives UTF-16 10 points on any bytes, and 10 more for each Latin character among the first 15.
 * It is asked at several places, since a file may begin in another script.
 */
enum {
    SURE_POINTS = 50,
    PLACE_STEP = 64,
    LAST_PLACE = 256,
};

/* The bytes that each code unit of an encoding has. */
static size_t unit_size(const char *encoding)
{
    return strstr(encoding, "UTF-32") ? 4 : strstr(encoding, "UTF-16") ? 2 : 1;
}

static const char *if_wide(const char *encoding)
{
    return encoding && unit_size(encoding) > 1 ? encoding : NULL;
}

/* ICU's function names are macros that add its version. */
#define QUOTED(name) #name
#define LOADED(library, function) ((__typeof__(&(function)))dlsym(library, QUOTED(function)))

/* NULL unless ICU is sure. Few files need the detector, and it takes 1 MiB, so it is loaded late.
 */
static const char *detect(const char *bytes, size_t size)
{
    void *icu = dlopen("libicui18n.so." U_ICU_VERSION_SHORT, RTLD_LAZY);
    if (!icu)
        return NULL;
    UErrorCode status = U_ZERO_ERROR;
    UCharsetDetector *detector = LOADED(icu, ucsdet_open)(&status);
    LOADED(icu, ucsdet_setText)(detector, bytes, (int32_t)size, &status);
    const UCharsetMatch *match = LOADED(icu, ucsdet_detect)(detector, &status);
    bool sure = match && LOADED(icu, ucsdet_getConfidence)(match, &status) >= SURE_POINTS;
    const char *name = sure ? LOADED(icu, ucsdet_getName)(match, &status) : NULL;
    LOADED(icu, ucsdet_close)(detector);
    return name;
}

const char *decode_wide_name(const char *bytes, size_t size)
{
    UErrorCode status = U_ZERO_ERROR;
    const char *name = ucnv_detectUnicodeSignature(bytes, (int32_t)size, NULL, &status);
    bool may_be_wide = memchr(bytes, '\0', size); /* a wide digit or line end has a NUL */
    for (size_t at = 0; !name && may_be_wide && at <= LAST_PLACE && at < size; at += PLACE_STEP)
        name = if_wide(detect(bytes + at, size - at));
    return if_wide(name);
}

size_t decode_mark_size(const char *text)
{
    return strncmp(text, "\uFEFF", 3) == 0 ? 3 : 0;
}

size_t decode_from(const char *encoding, const char *bytes, size_t size, char *to,
                   size_t *unfinished)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *in = (char *)bytes, *out = to;
    size_t room = size * DECODE_GROWTH;
    while (size > 0 && iconv(converter, &in, &size, &out, &room) == (size_t)-1 &&
           !(errno == EINVAL && unfinished)) {
        size_t broken = MIN(unit_size(encoding), size);
        out = mempcpy(out, "\uFFFD", 3);
        room -= 3;
        in += broken;
        size -= broken;
    }
    iconv_close(converter);
    if (unfinished)
        *unfinished = size;
    return (size_t)(out - to);
}

/* Opening iconv is slow, so each byte is looked up once. */
static const char *from_windows_1252(char byte)
{
    static _Thread_local char known[128][DECODE_GROWTH + 1];
    char *text = known[byte & 0x7F];
    if (!text[0])
        decode_from("WINDOWS-1252", &byte, 1, text, NULL);
    return text;
}

size_t decode_narrow(const char *bytes, size_t size, char *to)
{
    char *out = to;
    for (size_t at = 0; at < size;) {
        size_t length = text_character_size(bytes + at, size - at);
        const char *character = length ? bytes + at : from_windows_1252(bytes[at]);
        for (size_t left = length ? length : strlen(character); left > 0; left--)
            *out++ = *character++;
        at += length ? length : 1;
    }
    return (size_t)(out - to);
}

char *decode_all(const void *bytes, size_t size, size_t *length)
{
    const char *wide = decode_wide_name(bytes, size);
    char *text = memory_new(size + 1, DECODE_GROWTH);
    size = wide ? decode_from(wide, bytes, size, text, NULL) : decode_narrow(bytes, size, text);
    size_t mark_size = decode_mark_size(text);
    memmove(text, text + mark_size, size - mark_size + 1);
    if (length)
        *length = size - mark_size;
    return text;
}
