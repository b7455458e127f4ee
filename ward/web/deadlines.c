#include "ward/web/deadlines.h"

#include <sys/socket.h>
#include <time.h>

enum {
    REQUEST_S = 15,
    SLOWEST_BYTES_PER_S = 1024,
    LONGEST_S = 120, /* an alert with its report, on the slowest mobile link */
};

/* Never 0. */
static int64_t steady_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec + 1;
}

struct deadline *deadlines_add(struct deadlines *deadlines, int fd)
{
    struct deadline *found = NULL;
    pthread_mutex_lock(&deadlines->mutex);
    for (size_t i = 0; i < MAX_CONNECTIONS && !found; i++)
        if (deadlines->of[i].start_s == 0)
            found = &deadlines->of[i];
    if (found)
        found->fd = fd;
    else
        shutdown(fd, SHUT_RDWR);
    deadline_restart(found);
    pthread_mutex_unlock(&deadlines->mutex);
    return found;
}

void deadlines_remove(struct deadlines *deadlines, struct deadline *deadline)
{
    pthread_mutex_lock(&deadlines->mutex);
    if (deadline)
        deadline->start_s = 0;
    pthread_mutex_unlock(&deadlines->mutex);
}

void deadline_add_bytes(struct deadline *deadline, size_t bytes)
{
    if (deadline)
        deadline->bytes += bytes;
}

void deadline_restart(struct deadline *deadline)
{
    if (deadline) {
        deadline->start_s = steady_s();
        deadline->bytes = 0;
    }
}

void deadlines_enforce(struct deadlines *deadlines)
{
    int64_t now_s = steady_s();
    pthread_mutex_lock(&deadlines->mutex);
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        const struct deadline *deadline = &deadlines->of[i];
        int64_t allowed_s = REQUEST_S + (int64_t)(deadline->bytes / SLOWEST_BYTES_PER_S);
        int64_t start_s = deadline->start_s;
        if (start_s && now_s - start_s > (allowed_s < LONGEST_S ? allowed_s : LONGEST_S))
            shutdown(deadline->fd, SHUT_RDWR);
    }
    pthread_mutex_unlock(&deadlines->mutex);
}
