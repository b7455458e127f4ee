#include "config/encoding.h"

#include <string.h>

#include "base/decode.h"
#include "base/text.h"

/*
 * Bytes that are not UTF-8 are read as Windows-1252, which would garble a name in Cyrillic, Greek
 * or an East Asian code page. Those have three such bytes in a row, or ones that no Western word
 * has.
 */
static bool check_code_page(const char *bytes, size_t size, struct error *error)
{
    size_t line = 1, run = 0;
    bool stray = false, in_comment = false;
    for (size_t at = 0, length; at < size; at += length ? length : 1) {
        unsigned char byte = bytes[at];
        length = text_character_size(bytes + at, size - at);
        line += byte == '\n';
        in_comment = byte == '#' || (in_comment && byte != '\n');
        bool foreign = byte >= 0x80 && byte != 0xA0 && !in_comment;
        run = foreign ? run + (length ? length : 1) : 0;
        stray = foreign && (stray || length == 0);
        if (stray && (run >= 3 || (length == 0 && strchr("\x81\x83\x8D\x8F\x90\x9D", byte))))
            return FAIL(error, "line %zu: cannot tell the encoding; save the file as UTF-8", line);
    }
    return true;
}

/* The fences that come along when an example is copied from a README. */
static void comment_out_fences(char *yaml)
{
    for (char *fence = yaml; (fence = strstr(fence, "```")); fence++)
        if (fence == yaml || fence[-1] == '\n')
            *fence = '#';
}

/* Text copied from a web page or a word processor looks right, but YAML does not take it so. */
static size_t undo_typography(char *yaml, size_t length)
{
    static const struct {
        const char *fancy;
        char plain;
    } twins[] = {{"\u00A0", ' '}, {"\u201C", '"'}, {"\u201D", '"'}, {"\u2212", '-'}};
    size_t kept = 0;
    bool in_quotes = false; /* straight ones, on this line: what is there is meant */
    for (size_t at = 0; at < length; at++) {
        char byte = yaml[at];
        in_quotes = byte != '\n' && in_quotes != (byte == '"');
        for (size_t i = 0; i < COUNT_OF(twins) && !in_quotes; i++) {
            if (strncmp(yaml + at, twins[i].fancy, strlen(twins[i].fancy)) == 0) {
                at += strlen(twins[i].fancy) - 1;
                byte = twins[i].plain;
                break;
            }
        }
        yaml[kept++] = byte;
    }
    yaml[kept] = '\0';
    return kept;
}

char *encoding_to_yaml(const char *bytes, size_t size, size_t *length, struct error *error)
{
    if (!decode_wide_name(bytes, size) && !check_code_page(bytes, size, error))
        return NULL;
    char *yaml = decode_all(bytes, size, length);
    comment_out_fences(yaml);
    *length = undo_typography(yaml, *length);
    return yaml;
}
