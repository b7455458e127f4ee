#include "cli/bench/console.h"

#include <poll.h>
#include <signal.h>

#include "base/cleanup.h"

static volatile sig_atomic_t interrupted;

static void note_signal(int number)
{
    (void)number;
    interrupted = 1;
}

void console_init(struct console *console)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGTSTP};
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaction(signals[i], &action, NULL);

    /* A background job that touched the terminal would be stopped. */
    console->listening = !isatty(STDIN_FILENO) || tcgetpgrp(STDIN_FILENO) == getpgrp();
    console->raw = console->listening && tcgetattr(STDIN_FILENO, &console->saved) == 0;
    if (console->raw) {
        struct termios raw = console->saved;
        raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
        raw.c_iflag &= ~(tcflag_t)IXON; /* Ctrl-S would hold up the loop with the display */
        raw.c_cc[VMIN] = 1;
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
}

void console_finish(struct console *console)
{
    if (console->raw)
        tcsetattr(STDIN_FILENO, TCSANOW, &console->saved);
    console->raw = console->listening = false;
}

static int next_byte(struct console *console)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    unsigned char byte = 0;
    if (console->listening && poll(&input, 1, 0) > 0)
        console->listening = read(STDIN_FILENO, &byte, 1) == 1;
    return byte;
}

int console_key(struct console *console)
{
    int key = next_byte(console);
    /* An arrow or function key is an escape, [ or O, digits and a letter: none is a key itself. */
    if (key == '\033' && next_byte(console))
        for (int byte; (byte = next_byte(console)) && byte < '@';)
            continue;
    return key;
}

bool console_interrupted(void)
{
    return interrupted;
}
