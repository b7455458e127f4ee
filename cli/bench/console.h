/* The operator of a live instrument: single keys from standard input, and signals to stop. */
#pragma once

#include <stdbool.h>
#include <termios.h>

/* Start with all zero. */
struct console {
    bool listening; /* standard input has not ended */
    bool raw;
    struct termios saved;
};

/* From now on keys need no Enter, and a signal to stop or suspend only asks for an orderly end. */
void console_init(struct console *console);
/* Gives the terminal its settings back. */
void console_finish(struct console *console);

/* The next key that is waiting, or 0. */
int console_key(struct console *console);

/* Whether such a signal has come. */
bool console_interrupted(void);
