#include "cli/bench/coil.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "hal/modbus/link.h"
#include "hal/system_clock.h"

enum {
    RELEASE_ATTEMPTS = 3 /* one lost frame must not leave a valve on */
};

/* From the guard: once when the coil is first off, and once at the end. */
struct coil_report {
    bool succeeded;
    struct error error;
};

static bool write_coil(const struct coil *coil, struct link *link, bool on, struct error *error)
{
    return link_write_coil(link, coil->unit_id, coil->address, on, error);
}

static bool release(const struct coil *coil, struct link *link, struct error *error)
{
    for (int attempt = 0; attempt < RELEASE_ATTEMPTS; attempt++)
        if (write_coil(coil, link, false, error))
            return true;
    return FAIL_AT(error, "coil %d MAY STILL BE ON; cut its power", coil->address);
}

/* Keeps the newest deadline. False once the user has gone. */
static bool take_deadline(int fd, double *deadline_s)
{
    ssize_t size;
    while ((size = recv(fd, deadline_s, sizeof *deadline_s, MSG_DONTWAIT)) > 0)
        continue;
    return size < 0 && errno == EAGAIN;
}

static bool follow_deadlines(const struct coil *coil, struct link *link, struct error *error)
{
    bool on = false;
    double deadline_s = 0;
    while (take_deadline(coil->fd, &deadline_s)) {
        double left_s = deadline_s - system_steady_s();
        if (on == (left_s > 0)) {
            struct pollfd user = {.fd = coil->fd, .events = POLLIN};
            poll(&user, 1, on ? (int)ceil(left_s * 1000) : -1);
            continue;
        }
        on = !on;
        if (!write_coil(coil, link, on, error))
            return false;
    }
    return true;
}

static void send_report(int fd, const struct coil_report *report)
{
    if (send(fd, report, sizeof *report, MSG_NOSIGNAL) < 0 && !report->succeeded)
        fprintf(stderr, "breathctl: %s\n", report->error.text);
}

/* What ends the user, from its terminal or from a service manager, must not end the guard too. */
static void stand_apart(void)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "coil-guard");
}

_Noreturn static void guard(const struct coil *coil)
{
    stand_apart();
    struct coil_report report = {0};
    struct link *link = link_new(&coil->link, &report.error);
    report.succeeded = link && write_coil(coil, link, false, &report.error);
    send_report(coil->fd, &report);
    if (report.succeeded) {
        report.succeeded = follow_deadlines(coil, link, &report.error);
        if (!release(coil, link, &report.error))
            report.succeeded = false;
        send_report(coil->fd, &report);
        /* Closing with deadlines unread would discard the report. */
        for (double unread_s; recv(coil->fd, &unread_s, sizeof unread_s, 0) > 0;)
            continue;
    }
    _exit(0);
}

/* False if the guard died without one. */
static bool take_report(const struct coil *coil, struct coil_report *report)
{
    return TEMP_FAILURE_RETRY(recv(coil->fd, report, sizeof *report, 0)) == sizeof *report;
}

static void part_with_guard(struct coil *coil)
{
    close(coil->fd);
    TEMP_FAILURE_RETRY(waitpid(coil->guard, NULL, 0));
    coil->guard = 0;
}

bool coil_start(struct coil *coil, struct error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
        return FAIL(error, "cannot start the coil's guard: %m");
    pid_t pid = fork();
    coil->fd = ends[pid == 0];
    close(ends[pid != 0]);
    if (pid == 0)
        guard(coil);
    if (pid < 0) {
        close(coil->fd);
        return FAIL(error, "cannot start the coil's guard: %m");
    }
    coil->guard = pid;
    struct coil_report report = {.error = {"the coil's guard died"}};
    if (take_report(coil, &report) && report.succeeded)
        return true;
    part_with_guard(coil);
    *error = report.error;
    return false;
}

void coil_hold_until(const struct coil *coil, double deadline_s)
{
    /* If this is lost, an earlier deadline still runs out. */
    send(coil->fd, &deadline_s, sizeof deadline_s, MSG_DONTWAIT | MSG_NOSIGNAL);
}

bool coil_stop(struct coil *coil, struct error *error)
{
    if (!coil->guard)
        return true;
    shutdown(coil->fd, SHUT_WR);
    struct coil_report report;
    bool reported = take_report(coil, &report);
    part_with_guard(coil);
    if (reported) {
        if (!report.succeeded)
            *error = report.error;
        return report.succeeded;
    }
    AUTO(link_free) struct link *link = link_new(&coil->link, error);
    return link && release(coil, link, error) &&
           FAIL(error, "the coil's guard was killed; coil %d has been released", coil->address);
}
