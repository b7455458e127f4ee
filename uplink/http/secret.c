#include "uplink/http/secret.h"

#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "base/decode.h"
#include "base/text.h"

static const char CREDENTIAL_PREFIX[] = "credential:";
/* Where the running service's credentials are, for breathctl, which systemd does not tell. */
static const char SERVICE_CREDENTIALS[] = "/run/credentials/breathd.service";

static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

bool secret_source_is_valid(const char *source)
{
    const char *name = after_prefix(source, CREDENTIAL_PREFIX);
    return name ? *name && !strchr(name, '/') : source[0] == '/';
}

struct secret_path secret_path(const char *source)
{
    struct secret_path path = {""};
    const char *name = after_prefix(source, CREDENTIAL_PREFIX);
    const char *directory = getenv("CREDENTIALS_DIRECTORY");
    if (name)
        snprintf(path.text, sizeof path.text, "%s/%s", directory ? directory : SERVICE_CREDENTIALS,
                 name);
    else
        text_copy(path.text, sizeof path.text, source);
    return path;
}

static bool open_source(const char *source, int *fd, struct error *error)
{
    /* Without O_NONBLOCK, a FIFO here would stop the daemon. */
    *fd = open(secret_path(source).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (*fd < 0)
        return FAIL(error, "%s: %m; %s", source,
                    after_prefix(source, CREDENTIAL_PREFIX)
                        ? "the service needs a LoadCredential= line for it, and must be running"
                        : "the file must exist, and be readable by the user that runs breathd");
    struct stat status;
    if (fstat(*fd, &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL(error, "%s: not a regular file", source);
    return true;
}

bool secret_check_readable(const char *source, struct error *error)
{
    CLEANUP(close_auto) int fd = -1;
    return open_source(source, &fd, error);
}

/* False unless the text is one line, with or without space around it. */
static bool take_line(const char *text, size_t size, struct secret *secret)
{
    while (size > 0 && isspace((unsigned char)text[size - 1]))
        size--;
    for (; size > 0 && isspace((unsigned char)*text); size--)
        text++;
    for (size_t i = 0; i < size; i++)
        if (iscntrl((unsigned char)text[i]))
            return false;
    snprintf(secret->text, sizeof secret->text, "%.*s", (int)size, text);
    return size > 0 && size <= SECRET_MAX_BYTES;
}

bool secret_read(const char *source, struct secret *secret, struct error *error)
{
    CLEANUP(close_auto) int fd = -1;
    if (!open_source(source, &fd, error))
        return false;
    ssize_t got = read(fd, secret->text, sizeof secret->text);
    if (got < 0)
        return FAIL(error, "%s: %m", source);

    size_t size;
    AUTO(free) char *text = decode_all(secret->text, got, &size);
    bool taken = got <= SECRET_MAX_BYTES && take_line(text, size, secret);
    explicit_bzero(text, size);
    return taken || FAIL(error, "%s: it should hold the secret alone, on one line of 1 to %d bytes",
                         source, SECRET_MAX_BYTES);
}

bool secret_is_token(const char *text)
{
    for (const char *at = text; *at; at++)
        if (*at <= ' ' || *at > '~')
            return false;
    return *text != '\0';
}

bool secret_read_token(const char *source, struct secret *token, struct error *error)
{
    if (!secret_read(source, token, error))
        return false;
    return secret_is_token(token->text) ||
           FAIL(error, "%s: not one word of ASCII; it should hold the token, without 'Bearer'",
                source);
}

void secret_wipe(struct secret *secret)
{
    explicit_bzero(secret, sizeof *secret);
}
