#include "cli/progress.h"

#include <math.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/text.h"
#include "hal/system_clock.h"

/* Work that is over sooner needs no bar. */
static const double DELAY_S = 0.25;
/* Smooth enough to the eye, and light on a slow ssh link. */
static const double REDRAW_S = 0.1;

enum {
    BAR_WIDTH = 24,
    NAME_WIDTH = 40,
};

static bool on_terminal(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

/* A line that wraps cannot be drawn over. */
static size_t terminal_width(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void draw(const char *name, double share, double time_s)
{
    char line[BAR_WIDTH + NAME_WIDTH + 16] = "[";
    /* With no end in sight, a mark wanders instead. */
    int wanderer = (int)fmod(time_s / REDRAW_S, BAR_WIDTH);
    for (int i = 0; i < BAR_WIDTH; i++)
        line[i + 1] = (isnan(share) ? i == wanderer : i < share * BAR_WIDTH) ? '#' : '-';
    text_append(line, sizeof line, "] ");
    if (!isnan(share))
        text_append(line, sizeof line, "%3.0f%% ", floor(100 * share));
    const char *slash = strrchr(name, '/');
    text_copy(line + strlen(line), NAME_WIDTH, slash && slash[1] ? slash + 1 : name);
    text_make_printable(line);
    if (terminal_width() < sizeof line)
        text_copy(line, terminal_width(), line);
    fprintf(stderr, "\r%s\033[K", line);
}

void progress_update(struct progress *progress, const char *name, double share)
{
    if (!progress->started)
        *progress = (struct progress){
            .started = true, .wanted = on_terminal(), .next_s = system_steady_s() + DELAY_S};
    if (!progress->wanted || system_steady_s() < progress->next_s)
        return;
    progress->next_s = system_steady_s() + REDRAW_S;
    progress->shown = true;
    draw(name, share, progress->next_s);
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}
