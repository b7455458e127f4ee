#include "ward/notify/mail.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/text.h"
#include "uplink/base64.h"
#include "ward/token.h"

enum {
    WORD_BYTES = 39, /* with its header's name, an encoded word fits in a line of 76 */
    LINE_BYTES = 57, /* 76 characters of base64 */
};

static const char FOOTER[] = "breathd is not an emergency alarm.";

/* Blanks names in quotes, and comments, since either may hold a comma or an angle bracket. */
static void blank_asides(char *list)
{
    char closer = 0;
    for (char *at = list; *at; at++) {
        bool is_inside = closer;
        if (*at == closer)
            closer = 0;
        else if (!closer && (*at == '"' || *at == '(') && strchr(at + 1, *at == '"' ? '"' : ')'))
            closer = *at == '"' ? '"' : ')';
        if (is_inside || closer)
            *at = ' ';
    }
}

json_t *mail_addresses(const char *list)
{
    json_auto_t *seen = json_object();
    json_t *addresses = json_array();
    AUTO(free) char *copy = memory_copy_text(list);
    blank_asides(copy);
    for (char *rest = copy, *part; (part = strsep(&rest, ",;"));) {
        char *words = strchr(part, '<') ? strchr(part, '<') : part;
        for (const char *word; (word = strsep(&words, " <>"));) {
            if (*word && !json_object_get(seen, word))
                json_array_append_new(addresses, json_text(word));
            json_put(seen, word, json_true());
        }
    }
    return addresses;
}

static bool is_full_name(const char *host)
{
    const char *dot = strrchr(host, '.');
    return dot && isalpha((unsigned char)dot[1]) &&
           !host[strspn(host, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-")];
}

struct mail_sender mail_sender(const struct ward_settings *settings)
{
    struct mail_sender sender;
    json_auto_t *addresses = mail_addresses(settings->mail_from);
    const char *address = json_string_value(json_array_get(addresses, 0));
    text_copy(sender.address, sizeof sender.address, address ? address : "");

    const char *host = strstr(settings->url, "//") + 2, *at = strrchr(sender.address, '@');
    snprintf(sender.host, sizeof sender.host, "%.*s", (int)strcspn(host, ":"), host);
    if (!is_full_name(sender.host))
        text_copy(sender.host, sizeof sender.host,
                  at && is_full_name(at + 1) ? at + 1 : "localhost.localdomain");
    return sender;
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

/* As RFC 2047's encoded words, each of whole characters. */
static void print_encoded(FILE *out, const char *text)
{
    while (*text) {
        char part[WORD_BYTES + 1];
        text_copy(part, sizeof part, text);
        text += strlen(part);
        AUTO(free) char *encoded = base64_encode(part, strlen(part));
        fprintf(out, "=?utf-8?B?%s?=%s", encoded, *text ? "\r\n " : "");
    }
}

static void print_from(FILE *out, const char *setting, const char *address)
{
    const char *start = setting + strspn(setting, "\" "), *end = strrchr(start, '<');
    while (end && end > start && strchr("\" ", end[-1]))
        end--;
    char name[WARD_SETTING_SIZE];
    snprintf(name, sizeof name, "%.*s", end ? (int)(end - start) : 0, start);
    fputs("From: ", out);
    if (!is_ascii(name) || strpbrk(name, "\"\\"))
        print_encoded(out, name);
    else if (*name)
        fprintf(out, "\"%s\"", name);
    fprintf(out, *name ? " <%s>\r\n" : "%s\r\n", address);
}

static void print_body(FILE *out, const char *text)
{
    AUTO(free) char *body = memory_new(2 * strlen(text) + sizeof FOOTER + 64, 1);
    char *end = body;
    for (const char *at = text; *at; *end++ = *at++)
        if (*at == '\n')
            *end++ = '\r';
    if (strstr(text, "/patients/"))
        end = stpcpy(end, "\r\nSign in to see whom this is about.");
    end = stpcpy(stpcpy(stpcpy(end, "\r\n"), FOOTER), "\r\n");

    if (is_ascii(body)) {
        fprintf(out, "Content-Transfer-Encoding: 7bit\r\n\r\n%s", body);
        return;
    }
    fputs("Content-Transfer-Encoding: base64\r\n\r\n", out);
    for (size_t size = (size_t)(end - body), at = 0; at < size; at += LINE_BYTES) {
        AUTO(free)
        char *line = base64_encode(body + at, size - at < LINE_BYTES ? size - at : LINE_BYTES);
        fprintf(out, "%s\r\n", line);
    }
}

void mail_print(FILE *out, const struct ward_settings *settings, const char *recipient,
                const json_t *notification, int64_t now_s)
{
    struct mail_sender sender = mail_sender(settings);
    char date[40];
    struct tm utc;
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", gmtime_r(&(time_t){now_s}, &utc));
    print_from(out, settings->mail_from, sender.address);
    fprintf(out, "Date: %s\r\nTo: %s\r\nSubject: ", date, recipient);
    const char *subject = json_get_text(notification, "subject");
    if (is_ascii(subject))
        fputs(subject, out);
    else
        print_encoded(out, subject);
    /* Each recipient's is a mail of its own, and a server may drop a second one with the same id.
     */
    fprintf(out,
            "\r\nMessage-ID: <%s.%.8s@%s>\r\nAuto-Submitted: auto-generated\r\n"
            "MIME-Version: 1.0\r\nContent-Type: text/plain; charset=utf-8\r\n",
            json_get_text(notification, "id"), token_digest(recipient).text, sender.host);
    print_body(out, json_get_text(notification, "text"));
}
