#include "ward/job.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Time for a mail that is under way to arrive, so that it need not be sent again. */
enum {
    GRACE_S = 3
};

static void *run(void *context)
{
    struct job *job = context;
    job->work(job->context);
    job->has_ended = true;
    kill(getpid(), JOB_SIGNAL);
    return NULL;
}

void job_start(struct job *job, void (*work)(void *context), void *context)
{
    *job = (struct job){.is_started = true, .work = work, .context = context};
    if (pthread_create(&job->thread, NULL, run, job) != 0)
        abort(); /* out of memory, as in base/memory.h */
}

bool job_collect(struct job *job)
{
    return job->has_ended && job_finish(job);
}

bool job_finish(struct job *job)
{
    if (!job->is_started)
        return false;
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += GRACE_S;
    if (pthread_clockjoin_np(job->thread, NULL, CLOCK_MONOTONIC, &until) != 0) {
        job->must_stop = true;
        pthread_join(job->thread, NULL);
    }
    job->is_started = false;
    return true;
}
