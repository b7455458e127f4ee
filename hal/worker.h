/* A thread for a library that can only block, and an eventfd through which it wakes its owner. */
#pragma once

#include <pthread.h>

#include "base/error.h"

/* A member of the heap object that the thread and its owner share. */
struct worker {
    pthread_mutex_t lock; /* guards all that they share */
    pthread_cond_t changed;
    int fd;
    bool stopping, finished, abandoned;
    void (*run)(void *shared);
    void *shared;
    void (*interrupt)(void *call);
    void *call;
};

/* Calls run(shared) with every signal blocked. On success worker_stop() will free `shared`. */
MUST_CHECK bool worker_start(struct worker *worker, void (*run)(void *shared), void *shared,
                             struct error *error);

/* Waits only a moment. A thread that is stuck for longer cleans up by itself. */
void worker_stop(struct worker *worker);

void worker_lock(struct worker *worker);
void worker_unlock(struct worker *worker);

/* Makes the fd readable, or not. Lower it only with the lock held, having found no news. */
void worker_raise(struct worker *worker);
void worker_lower(struct worker *worker);

/* With the lock held: waits for worker_wake(), a stop or the time, which may be INFINITY. */
void worker_wait(struct worker *worker, double until_s);
void worker_wake(struct worker *worker);

/* For the thread, without the lock. Both are false once it should stop. */
MUST_CHECK bool worker_sleep(struct worker *worker, double until_s);
/* Says how a stop can end the blocking call that follows; NULL withdraws that. */
bool worker_on_stop(struct worker *worker, void (*interrupt)(void *call), void *call);
