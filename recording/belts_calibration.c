#include "recording/belts_calibration.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"

static const char FORMAT[] = "breathd-belts-calibration";
static const char VERSION[] = "1";
static const char SPACES[] = " \t\r";

enum {
    MAX_FILE_SIZE = 4096,
    WORDS = 6, /* of a posture's line */
};

/* Returns how many words there are; one more than WORDS stands for any more. */
static int split(char *line, char *words[WORDS + 1])
{
    int count = 0;
    char *rest;
    while (count <= WORDS && (words[count] = strtok_r(count ? NULL : line, SPACES, &rest)))
        count++;
    return count;
}

static bool check_format(char **words, int count, struct error *error)
{
    if (count != 2 || strcmp(words[0], FORMAT) != 0)
        return FAIL(error, "not a calibration of belts, which starts with '%s'", FORMAT);
    if (strcmp(words[1], VERSION) != 0)
        return FAIL(error, "format version %s, where this breathd reads %s", words[1], VERSION);
    return true;
}

static bool parse_posture(char **words, int count, struct belts_calibration *calibration,
                          struct error *error)
{
    if (count != WORDS)
        return FAIL(error, "needs a posture, a method and four numbers");
    int posture = text_choice(words[0], posture_names);
    if (posture < 0)
        return FAIL(error, "'%s' is not back, front, left or right", words[0]);
    int method = text_choice(words[1], belts_method_names);
    if (method <= BELTS_UNCALIBRATED)
        return FAIL(error, "'%s' is not least-squares, ratio or known-volume", words[1]);
    struct belts_coefficients *k = &calibration->postures[posture];
    if (k->method != BELTS_UNCALIBRATED)
        return FAIL(error, "a second line for '%s'", words[0]);
    k->method = method;
    double *numbers[] = {&k->k_abdomen, &k->k_thorax, &k->abdomen_zero, &k->thorax_zero};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (!text_to_number(words[2 + i], numbers[i]))
            return FAIL(error, "'%s' is not a number", words[2 + i]);
    return (k->k_abdomen > 0 && k->k_thorax > 0) || FAIL(error, "coefficients must be above 0");
}

static bool parse(char *text, struct belts_calibration *calibration, struct error *error)
{
    bool has_format = false;
    for (int number = 1; text; number++) {
        char *words[WORDS + 1];
        int count = split(strsep(&text, "\n"), words);
        if (count == 0 || words[0][0] == '#')
            continue;
        if (has_format ? !parse_posture(words, count, calibration, error)
                       : !check_format(words, count, error))
            return FAIL_AT(error, "line %d", number);
        has_format = true;
    }
    return true;
}

bool belts_calibration_read(const char *path, struct belts_calibration *calibration,
                            struct error *error)
{
    *calibration = (struct belts_calibration){0};
    AUTO(fclose) FILE *file = fopen(path, "re");
    if (!file)
        return errno == ENOENT || FAIL(error, "%s: %m", path);
    char text[MAX_FILE_SIZE + 1];
    size_t size = fread(text, 1, sizeof text, file);
    if (ferror(file))
        return FAIL(error, "%s: %m", path);
    if (size > MAX_FILE_SIZE || memchr(text, '\0', size))
        return FAIL(error, "%s: not a calibration of belts, which is a few lines of text", path);
    text[size] = '\0';

    struct belts_calibration found = {0};
    if (!parse(text, &found, error))
        return FAIL_AT(error, "%s", path);
    *calibration = found;
    return true;
}

static bool write_lines(int fd, const struct belts_calibration *calibration)
{
    bool written =
        dprintf(fd, "%s %s\n# posture method k_abdomen k_thorax abdomen_zero thorax_zero\n", FORMAT,
                VERSION) > 0;
    for (int posture = 0; posture < POSTURES && written; posture++) {
        const struct belts_coefficients *k = &calibration->postures[posture];
        if (k->method != BELTS_UNCALIBRATED)
            written = dprintf(fd, "%s %s %.9g %.9g %.9g %.9g\n", posture_names[posture],
                              belts_method_names[k->method], k->k_abdomen, k->k_thorax,
                              k->abdomen_zero, k->thorax_zero) > 0;
    }
    return written;
}

bool belts_calibration_write(const char *path, const struct belts_calibration *calibration,
                             struct error *error)
{
    char draft[PATH_MAX + 8];
    snprintf(draft, sizeof draft, "%s.XXXXXX", path);
    CLEANUP(close_auto) int fd = mkostemp(draft, O_CLOEXEC);
    if (fd < 0)
        return FAIL(error, "%s: %m", path);
    /* Root may write it, and the daemon's own user must read it. */
    if (!write_lines(fd, calibration) || fchmod(fd, 0644) != 0 || fsync(fd) != 0 ||
        rename(draft, path) != 0) {
        error_set(error, "%s: %m", path);
        unlink(draft);
        return false;
    }
    CLEANUP(close_auto) int folder = open(dirname(draft), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return (folder >= 0 && fsync(folder) == 0) || FAIL(error, "%s: %m", path);
}
