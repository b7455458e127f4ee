#include "cli/options.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

enum {
    HELP_COLUMN = 30
};

static void print_option(const struct cli_option *option)
{
    int width = printf("  --%s", option->name);
    if (option->value)
        width += printf(" %s", option->value);
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        width += printf("%c%s", i ? '|' : ' ', option->choices[i]);
    if (width >= HELP_COLUMN - 1) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
}

_Noreturn static void exit_with_help(const struct command *command,
                                     const struct cli_option *options)
{
    printf("Usage: breathctl %s [OPTION]...%s%s\n%s\n\n", command->name,
           command->arguments ? " " : "", command->arguments ? command->arguments : "",
           command->summary);
    for (; options->name; options++)
        print_option(options);
    exit(STATUS_OK);
}

static bool set_choice(const struct cli_option *option, const char *value, struct error *error)
{
    int choice = text_choice(value, option->choices);
    if (choice < 0) {
        char allowed[256];
        text_list_choices(allowed, sizeof allowed, option->choices);
        return FAIL(error, "--%s takes %s, not '%s'", option->name, allowed, value);
    }
    *option->choice = choice;
    return true;
}

static bool set_number(const struct cli_option *option, const char *value, struct error *error)
{
    double number;
    if (!text_to_number(value, &number) || number < option->min || number > option->max ||
        (option->integer && number != floor(number)))
        return FAIL(error, "--%s takes a %snumber from %.10g to %.10g, not '%s'", option->name,
                    option->integer ? "whole " : "", option->min, option->max, value);
    if (option->integer)
        *option->integer = (int)number;
    else
        *option->number = number;
    return true;
}

static bool set_value(const struct cli_option *option, const char *value, struct error *error)
{
    if (option->choice)
        return set_choice(option, value, error);
    if (option->number || option->integer)
        return set_number(option, value, error);
    if (option->text)
        *option->text = value;
    else if (option->list->count < OPTION_MAX_REPEATS)
        option->list->values[option->list->count++] = value;
    else
        return FAIL(error, "--%s is given more than %d times", option->name, OPTION_MAX_REPEATS);
    return true;
}

/* Takes the option at argv[*at], and steps over its value if that is a word of its own. */
static bool take_option(const struct cli_option *options, int argc, char **argv, int *at,
                        struct error *error)
{
    const char *word = argv[*at];
    const char *name = word + 2;
    size_t length = strcspn(name, "=");
    const struct cli_option *option = options;
    while (option->name && (strncmp(option->name, name, length) != 0 || option->name[length]))
        option++;
    if (word[1] != '-' || !option->name)
        return FAIL(error, "unknown option '%s'", word);
    if (name[length] == '=')
        return option->flag ? FAIL(error, "--%s takes no value", option->name)
                            : set_value(option, name + length + 1, error);
    if (option->flag) {
        *option->flag = true;
        return true;
    }
    if (++*at == argc)
        return FAIL(error, "--%s needs a value", option->name);
    return set_value(option, argv[*at], error);
}

bool options_parse(const struct command *command, const struct cli_option *options, int argc,
                   char **argv, struct operands *operands, struct error *error)
{
    struct operands none = {0};
    operands = operands ? operands : &none;
    operands->words = argv;
    operands->count = 0;
    bool ended = false;
    for (int at = 0; at < argc; at++) {
        if (ended || argv[at][0] != '-' || argv[at][1] == '\0')
            argv[operands->count++] = argv[at];
        else if (strcmp(argv[at], "--") == 0)
            ended = true;
        else if (strcmp(argv[at], "--help") == 0 || strcmp(argv[at], "-h") == 0)
            exit_with_help(command, options);
        else if (!take_option(options, argc, argv, &at, error))
            return false;
    }
    if (operands->count < operands->min)
        return FAIL(error, "missing %s", command->arguments);
    if (operands->count > operands->max)
        return FAIL(error, "unexpected argument '%s'", argv[operands->max]);
    return true;
}
