/*
 * Preloaded, it gives a program the clocks that a test keeps in the file $SHIM_CLOCK: see
 * tests/integration/rigs/bedside.py. The machine's own clocks are only read. Signatures go by
 * time(), which stays right, so that receivers take them, unless $SHIM_TIME is set.
 */
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

struct setting {
    int64_t skipped_s;     /* by both clocks */
    int64_t wall_offset_s; /* the wall clock minus the monotonic one */
    int64_t synchronised;
};

static const volatile struct setting *setting;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved */

__attribute__((constructor)) static void map_setting(void)
{
    const char *path = getenv("SHIM_CLOCK");
    int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    void *mapped = mmap(NULL, sizeof *setting, PROT_READ, MAP_SHARED, fd, 0);
    if (mapped == MAP_FAILED)
        abort();
    close(fd);
    setting = mapped;
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (!setting || (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC))
        return (int)syscall(SYS_clock_gettime, clock, time);
    int result = (int)syscall(SYS_clock_gettime, CLOCK_MONOTONIC, time);
    time->tv_sec += setting->skipped_s + (clock == CLOCK_REALTIME ? setting->wall_offset_s : 0);
    return result;
}

time_t time(time_t *copy)
{
    struct timespec now;
    if (getenv("SHIM_TIME"))
        clock_gettime(CLOCK_REALTIME, &now);
    else
        syscall(SYS_clock_gettime, CLOCK_REALTIME, &now);
    if (copy)
        *copy = now.tv_sec;
    return now.tv_sec;
}

int adjtimex(struct timex *state)
{
    *state = (struct timex){.maxerror = setting->synchronised ? 1000 : 16000000};
    return setting->synchronised ? TIME_OK : TIME_ERROR;
}

/* Deadlines go to the kernel, which has skipped nothing. */
static struct timespec unskipped(struct timespec time)
{
    if (time.tv_sec > setting->skipped_s)
        time.tv_sec -= setting->skipped_s;
    else if (time.tv_sec > 0)
        time.tv_sec = 1;
    return time;
}

int timerfd_settime(int fd, int flags, const struct itimerspec *when, struct itimerspec *old)
{
    struct itimerspec real = *when;
    if (flags & TFD_TIMER_ABSTIME)
        real.it_value = unskipped(real.it_value);
    return (int)syscall(SYS_timerfd_settime, fd, flags, &real, old);
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *until)
{
    struct timespec real = unskipped(*until);
    return pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &real);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
