#include "cli/setup/dialog.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <termios.h>

#include "base/format.h"
#include "base/text.h"

enum {
    WIDTH = 79,
    MARK_WIDTH = 9,
    PARAGRAPH_SIZE = 2048,
};

static void print_wrapped(const char *mark, int indent, char *text)
{
    int column = printf("%-*s", indent, mark);
    for (char *word; (word = strsep(&text, " "));) {
        if (column > indent && column + 1 + (int)strlen(word) > WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%s", column > indent ? " " : "", word);
    }
    putchar('\n');
    fflush(stdout);
}

void dialog_heading(const char *title)
{
    printf("\n== %s ==\n", title);
}

void dialog_say(const char *format, ...)
{
    char text[PARAGRAPH_SIZE];
    FORMAT_PRINTABLE(text, format);
    print_wrapped("", 0, text);
}

void dialog_mark(const char *mark, const char *format, ...)
{
    char text[PARAGRAPH_SIZE];
    FORMAT_PRINTABLE(text, format);
    print_wrapped(mark, MARK_WIDTH, text);
}

void dialog_prompt(const char *question, const char *usual)
{
    tcflush(STDIN_FILENO, TCIFLUSH);
    printf(usual[0] ? "> %s [%s] " : "> %s%s ", question, usual);
    fflush(stdout);
}

/* Byte by byte, so that poll() on the standard input tells the truth about the next answer. */
bool dialog_read(struct typed_answer *answer, const char *usual, struct error *error)
{
    size_t length = 0;
    for (char byte = 0; byte != '\n';) {
        if (read(STDIN_FILENO, &byte, 1) != 1) {
            putchar('\n');
            return FAIL(error, "the input ended at a question; --batch asks none");
        }
        if (length == sizeof answer->text - 1)
            return FAIL(error, "an answer may have %zu bytes", length - 1);
        if (length > 0 || !isspace((unsigned char)byte))
            answer->text[length++] = byte;
    }
    while (length > 0 && isspace((unsigned char)answer->text[length - 1]))
        length--;
    answer->text[length] = '\0';
    if (length == 0)
        text_copy(answer->text, sizeof answer->text, usual);
    if (!isatty(STDIN_FILENO))
        putchar('\n');
    return true;
}

bool dialog_ask(struct typed_answer *answer, const char *question, const char *usual,
                struct error *error)
{
    dialog_prompt(question, usual);
    return dialog_read(answer, usual, error);
}

bool dialog_confirm(const char *question)
{
    static const char *const words[] = {"yes", "y", "no", "n", NULL};
    struct typed_answer answer;
    struct error ended;
    int choice = -1;
    while (choice < 0 && dialog_ask(&answer, question, "yes", &ended))
        choice = text_choice(answer.text, words);
    return choice == 0 || choice == 1;
}

void dialog_list_channels(const struct survey *survey)
{
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *found = &survey->channels[i];
        printf("%3zu  %-14s %-12s ", i + 1, found->device, found->channel);
        if (isnan(found->reading))
            puts(found->in_use ? "in use" : "cannot be read");
        else
            printf("%8.1f %s\n", found->reading, found->unit);
    }
}

bool dialog_ask_number(const char *question, const char *usual, size_t least, size_t most,
                       size_t *number, struct error *error)
{
    for (struct typed_answer answer; dialog_ask(&answer, question, usual, error);) {
        double given;
        if (text_to_number(answer.text, &given) && given >= (double)least &&
            given <= (double)most && given == floor(given)) {
            *number = (size_t)given;
            return true;
        }
        dialog_say("Give a number from %zu to %zu.", least, most);
    }
    return false;
}
