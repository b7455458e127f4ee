/* Work that may take minutes, in a thread of its own, so that the ward's loop goes on meanwhile. */
#pragma once

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>

/* The process gets this when a job ends. Every thread must block it. */
#define JOB_SIGNAL SIGUSR1

/* Start it zeroed. From job_start() until job_collect(), only the job may use its context. */
struct job {
    bool is_started;
    atomic_bool has_ended;
    atomic_bool must_stop; /* for the work to look at, if it can end early */
    pthread_t thread;
    void (*work)(void *context);
    void *context;
};

void job_start(struct job *job, void (*work)(void *context), void *context);

/* Never waits. True once for each job, when it has ended. */
bool job_collect(struct job *job);

/* Waits a few seconds, then asks the job to stop and waits for that. True if there was one. */
bool job_finish(struct job *job);
