/* Matching the names of keys and choices, as people type them. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "config/schema.h"

enum {
    NAME_SIZE = 40 /* more than any key */
};

static int fold(char letter)
{
    return letter == '-' || letter == ' ' ? '_' : tolower((unsigned char)letter);
}

bool schema_same_name(const char *a, const char *b)
{
    for (; *a && fold(*a) == fold(*b); a++, b++)
        continue;
    return !*a && !*b;
}

/* How many letters must be added, dropped, changed or swapped to turn one into the other. */
static int edit_distance(const char *a, const char *b)
{
    int steps[NAME_SIZE + 1][NAME_SIZE + 1];
    size_t a_length = strnlen(a, NAME_SIZE), b_length = strnlen(b, NAME_SIZE);
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                steps[i][j] = (int)(i + j);
                continue;
            }
            double least = fmin(fmin(steps[i - 1][j], steps[i][j - 1]) + 1,
                                steps[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                least = fmin(least, steps[i - 2][j - 2] + 1);
            steps[i][j] = (int)least;
        }
    }
    return steps[a_length][b_length];
}

const struct key *schema_nearest(const struct key *keys, const char *name)
{
    size_t length = strlen(name);
    const struct key *nearest = NULL;
    int least = length <= 4 ? 2 : 3; /* one slip in a short word, two in a long one */
    for (; keys->name; keys++) {
        bool lacks_ending = strncasecmp(name, keys->name, length) == 0 && keys->name[length] == '_';
        int distance = lacks_ending ? 1 : edit_distance(name, keys->name);
        if (distance < least) {
            least = distance;
            nearest = keys;
        }
    }
    return nearest;
}
