#include "hal/worker.h"

#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>

#include "hal/system_clock.h"

/* Enough to release a device or send a last request; too short for anyone to notice. */
static const double STOP_GRACE_S = 0.5;

void worker_lock(struct worker *worker)
{
    pthread_mutex_lock(&worker->lock);
}

void worker_unlock(struct worker *worker)
{
    pthread_mutex_unlock(&worker->lock);
}

void worker_raise(struct worker *worker)
{
    eventfd_write(worker->fd, 1);
}

void worker_lower(struct worker *worker)
{
    eventfd_t count;
    eventfd_read(worker->fd, &count);
}

void worker_wait(struct worker *worker, double until_s)
{
    double seconds;
    double fraction = modf(fmin(until_s, INT32_MAX), &seconds);
    struct timespec until = {(time_t)seconds, (long)(fraction * 1e9)};
    /* NOLINTNEXTLINE(bugprone-spuriously-wake-up-functions): the callers loop */
    pthread_cond_timedwait(&worker->changed, &worker->lock, &until);
}

void worker_wake(struct worker *worker)
{
    pthread_cond_broadcast(&worker->changed);
}

bool worker_sleep(struct worker *worker, double until_s)
{
    worker_lock(worker);
    while (!worker->stopping && system_steady_s() < until_s)
        worker_wait(worker, until_s);
    bool go_on = !worker->stopping;
    worker_unlock(worker);
    return go_on;
}

bool worker_on_stop(struct worker *worker, void (*interrupt)(void *call), void *call)
{
    worker_lock(worker);
    bool go_on = !worker->stopping;
    worker->interrupt = go_on ? interrupt : NULL;
    worker->call = call;
    worker_unlock(worker);
    return go_on;
}

static void finish(struct worker *worker)
{
    close(worker->fd);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
}

static void *run_thread(void *argument)
{
    struct worker *worker = argument;
    worker->run(worker->shared);

    worker_lock(worker);
    worker->finished = true;
    bool abandoned = worker->abandoned;
    worker_wake(worker);
    worker_unlock(worker);
    if (abandoned) {
        finish(worker);
        free(worker->shared);
    }
    return NULL;
}

/* Blocking SIGPIPE also keeps a server that dies from taking the process with it. */
static int spawn_without_signals(struct worker *worker)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run_thread, worker);
    if (!failure)
        pthread_detach(thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

bool worker_start(struct worker *worker, void (*run)(void *shared), void *shared,
                  struct error *error)
{
    *worker = (struct worker){.run = run, .shared = shared};
    worker->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (worker->fd < 0)
        return FAIL(error, "cannot make an eventfd: %m");

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&worker->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&worker->lock, NULL);

    int failure = spawn_without_signals(worker);
    if (!failure)
        return true;
    finish(worker);
    return FAIL(error, "cannot start a thread: %s", strerror(failure));
}

void worker_stop(struct worker *worker)
{
    worker_lock(worker);
    worker->stopping = true;
    if (worker->interrupt)
        worker->interrupt(worker->call);
    worker_wake(worker);
    double until_s = system_steady_s() + STOP_GRACE_S;
    while (!worker->finished && system_steady_s() < until_s)
        worker_wait(worker, until_s);
    bool finished = worker->finished;
    worker->abandoned = !finished;
    worker_unlock(worker);
    if (finished) {
        finish(worker);
        free(worker->shared);
    }
}
