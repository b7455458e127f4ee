#include "daemon/daemon.h"

#include <signal.h>
#include <string.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "base/civil.h"
#include "daemon/care.h"
#include "daemon/reload.h"
#include "hal/system_clock.h"

enum {
    /* Longer than a block, so that this timer only fires while no samples arrive. */
    IDLE_TICK_US = 1500000,
    IDLE_TICK_ACCURACY_US = 250000,
};

static bool succeeded(int result, struct error *error)
{
    return result >= 0 || FAIL(error, "the event loop: %s", strerror(-result));
}

bool daemon_watch(struct daemon *daemon, sd_event_source **watch, int fd,
                  sd_event_io_handler_t handler, void *context, struct error *error)
{
    return succeeded(sd_event_add_io(daemon->loop, watch, fd, EPOLLIN, handler, context), error);
}

static void tick(struct daemon *daemon)
{
    archive_tick(daemon);
    clock_tick(daemon);
    faults_tick(daemon);
    sampler_tick(daemon);
    recorder_tick(daemon, SLOT_GRACE_S);
    dispatch_tick(daemon);
    concentrator_tick(daemon);
    status_tick(daemon);
    replay_tick(daemon);
}

static int after_any_event(sd_event_source *source, void *context)
{
    (void)source;
    struct daemon *daemon = context;
    tick(daemon);
    sd_event_source_set_time_relative(daemon->ticker, IDLE_TICK_US);
    return sd_event_source_set_enabled(daemon->ticker, SD_EVENT_ONESHOT);
}

/* It is there to be an event, after which the tick follows. */
static int on_idle(sd_event_source *source, uint64_t time_us, void *context)
{
    (void)source, (void)time_us, (void)context;
    return 0;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *daemon)
{
    if (signal->ssi_signo != SIGHUP)
        return sd_event_exit(sd_event_source_get_event(source), EXIT_SUCCESS);
    reload(daemon);
    return 0;
}

/* Before any thread starts, so that all inherit the mask. */
static bool start_loop(struct daemon *daemon, struct error *error)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a full disk like any other */
    if (!succeeded(sd_event_default(&daemon->loop), error))
        return false;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigset_t mask;
        sigemptyset(&mask);
        sigaddset(&mask, signals[i]);
        sigprocmask(SIG_BLOCK, &mask, NULL);
        if (!succeeded(sd_event_add_signal(daemon->loop, NULL, signals[i], on_signal, daemon),
                       error))
            return false;
    }
    /* sd-event would disable a handler that fails, and go on feeding the watchdog with no ticks. */
    return succeeded(sd_event_add_post(daemon->loop, &daemon->post, after_any_event, daemon),
                     error) &&
           succeeded(sd_event_source_set_exit_on_failure(daemon->post, true), error) &&
           succeeded(sd_event_add_time_relative(daemon->loop, &daemon->ticker, CLOCK_MONOTONIC, 0,
                                                IDLE_TICK_ACCURACY_US, on_idle, NULL),
                     error) &&
           succeeded(sd_event_set_watchdog(daemon->loop, true), error); /* fed by the loop itself */
}

/* EX_CONFIG tells the service manager that a restart will not help. */
static int start(struct daemon *daemon, struct error *error)
{
    daemon->status.started_s = system_steady_s();
    daemon->archive.lock_fd = -1;
    clock_start(daemon);
    if (!civil_use_zone(daemon->config.timezone, error) || !start_loop(daemon, error) ||
        !sampler_start(daemon, error))
        return EXIT_FAILURE;
    enum store_result opened = archive_open(daemon, error);
    if (opened != STORE_OK)
        return opened == STORE_REFUSED ? EX_CONFIG : EXIT_FAILURE;
    if (!control_start(daemon, error))
        return EXIT_FAILURE;

    journal_log(EVENT_STARTED, FIELDS({"VERSION", BREATHD_VERSION}),
                "breathd " BREATHD_VERSION " started, with the %s profile%s.",
                profile_names[daemon->config.profile],
                daemon->clock.is_virtual ? " on a virtual clock" : "");
    faults_start(daemon);
    recorder_start(daemon);
    care_check_patient(daemon);
    if (!concentrator_start(daemon, error) || !dispatch_start(daemon, error))
        return EXIT_FAILURE;
    tick(daemon);
    return EXIT_SUCCESS;
}

static void stop(struct daemon *daemon)
{
    sampler_stop(daemon);
    recorder_stop(daemon);
    control_stop(daemon);
    concentrator_stop(daemon);
    dispatch_stop(&daemon->dispatch);
    archive_close(daemon);
    sd_event_source_unref(daemon->post);
    sd_event_source_unref(daemon->ticker);
    sd_event_unref(daemon->loop);
}

int daemon_run(struct daemon *daemon)
{
    struct error error = {""};
    int status = start(daemon, &error);
    if (status != EXIT_SUCCESS) {
        journal_log(EVENT_CANNOT_START, NULL, "Cannot start: %s.", error.text);
        sd_notifyf(0, "STATUS=%s", error.text);
        stop(daemon);
        return status;
    }
    sd_notify(0, "READY=1");
    status = sd_event_loop(daemon->loop);
    sd_notify(0, "STOPPING=1");
    stop(daemon);
    journal_log(EVENT_STOPPED, NULL, "breathd stopped.");
    return status < 0 ? EXIT_FAILURE : status;
}
