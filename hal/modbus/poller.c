#include "hal/modbus/poller.h"

#include "base/memory.h"
#include "hal/modbus/map.h"
#include "hal/system_clock.h"
#include "hal/worker.h"

struct polled_coil {
    int unit_id, address; /* the address is -1 until one is kept */
    bool on;
};

struct poller_message {
    enum poller_news kind;
    struct concentrator_reading reading;
    struct error error;
};

struct poller {
    struct worker worker;
    struct modbus_settings settings;
    struct link *link; /* the thread's */
    /* Shared. */
    struct polled_coil coil;
    bool coil_due;
    struct poller_message of_poll, of_coil;
};

static void publish(struct poller *poller, struct poller_message *slot,
                    const struct poller_message *news)
{
    worker_lock(&poller->worker);
    *slot = *news;
    worker_unlock(&poller->worker);
    worker_raise(&poller->worker);
}

/* Here and for the coil, a second try keeps one garbled frame from passing for a lost link. */
static void poll_device(struct poller *poller)
{
    struct poller_message news = {0};
    enum link_result result = LINK_FAILED;
    for (int tries = 0; tries < 2 && result == LINK_FAILED; tries++)
        result = map_read(poller->link, &poller->settings, &news.reading, &news.error);
    news.kind = result == LINK_OK        ? POLLER_READING
                : result == LINK_REFUSED ? POLLER_PARTIAL
                                         : POLLER_FAILED;
    publish(poller, &poller->of_poll, &news);
}

static void write_coil(struct poller *poller, struct polled_coil coil)
{
    struct poller_message news = {0};
    bool written = false;
    for (int tries = 0; tries < 2 && !written; tries++)
        written = link_write_coil(poller->link, coil.unit_id, coil.address, coil.on, &news.error);
    news.kind = written ? POLLER_COIL_SET : POLLER_COIL_FAILED;
    publish(poller, &poller->of_coil, &news);
}

/* Does what is due next. False when it is time to stop. */
static bool serve(struct poller *poller, double *poll_due_s)
{
    struct worker *worker = &poller->worker;
    worker_lock(worker);
    while (!worker->stopping && !poller->coil_due && system_steady_s() < *poll_due_s)
        worker_wait(worker, *poll_due_s);
    struct polled_coil coil = poller->coil;
    bool stopping = worker->stopping;
    bool coil_due = poller->coil_due;
    poller->coil_due = false;
    worker_unlock(worker);

    bool poll_due = !stopping && system_steady_s() >= *poll_due_s;
    if (coil.address >= 0 && (coil_due || poll_due))
        write_coil(poller, coil);
    if (poll_due && !map_is_empty(&poller->settings))
        poll_device(poller);
    if (poll_due)
        *poll_due_s = system_steady_s() + poller->settings.poll_interval_s;
    return !stopping;
}

static void run(void *shared)
{
    struct poller *poller = shared;
    double poll_due_s = 0;
    while (serve(poller, &poll_due_s))
        continue;
    link_free(poller->link);
}

struct poller *poller_start(const struct modbus_settings *settings, struct error *error)
{
    struct poller *poller = memory_new(1, sizeof *poller);
    poller->settings = *settings;
    poller->coil.address = -1;
    poller->link = link_new(&settings->link, error);
    if (poller->link && worker_start(&poller->worker, run, poller, error))
        return poller;
    link_free(poller->link);
    free(poller);
    return NULL;
}

void poller_stop(struct poller *poller)
{
    if (poller)
        worker_stop(&poller->worker);
}

int poller_fd(const struct poller *poller)
{
    return poller->worker.fd;
}

enum poller_news poller_take(struct poller *poller, struct concentrator_reading *reading,
                             struct error *error)
{
    worker_lock(&poller->worker);
    struct poller_message *news =
        poller->of_poll.kind != POLLER_NOTHING ? &poller->of_poll : &poller->of_coil;
    enum poller_news kind = news->kind;
    news->kind = POLLER_NOTHING;
    if (kind == POLLER_READING || kind == POLLER_PARTIAL)
        *reading = news->reading;
    if (kind == POLLER_NOTHING)
        worker_lower(&poller->worker);
    else
        *error = news->error;
    worker_unlock(&poller->worker);
    return kind;
}

void poller_keep_coil(struct poller *poller, int unit_id, int address, bool on)
{
    worker_lock(&poller->worker);
    poller->coil = (struct polled_coil){unit_id, address, on};
    poller->coil_due = true;
    worker_wake(&poller->worker);
    worker_unlock(&poller->worker);
}
