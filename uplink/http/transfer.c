#include "uplink/http/transfer.h"

#include <sys/epoll.h>
#include <sys/timerfd.h>

enum {
    NEVER = -1,     /* as libcurl spells it */
    MAX_EVENTS = 8, /* a timer, a resolver, and a socket for each IP version, with room to spare */
};

/* Setting the timer also clears an expiry, so it never needs to be read. */
static int set_timer(const struct transfer *transfer, long timeout_ms)
{
    struct itimerspec when = {0};
    if (timeout_ms != NEVER) {
        when.it_value.tv_sec = timeout_ms / 1000;
        when.it_value.tv_nsec = timeout_ms % 1000 * 1000000 + 1; /* zero would disarm it */
    }
    return timerfd_settime(transfer->timer_fd, 0, &when, NULL);
}

static int on_timeout_change(CURLM *multi, long timeout_ms, void *context)
{
    (void)multi;
    return set_timer(context, timeout_ms);
}

static int on_socket_change(CURL *easy, curl_socket_t fd, int what, void *context, void *own)
{
    (void)easy, (void)own;
    const struct transfer *transfer = context;
    epoll_ctl(transfer->epoll_fd, EPOLL_CTL_DEL, fd, NULL); /* it may be new, or closed already */
    if (what == CURL_POLL_REMOVE)
        return 0;
    struct epoll_event event = {
        .events = (what & CURL_POLL_IN ? EPOLLIN : 0) | (what & CURL_POLL_OUT ? EPOLLOUT : 0),
        .data.fd = fd,
    };
    return epoll_ctl(transfer->epoll_fd, EPOLL_CTL_ADD, fd, &event);
}

bool transfer_init(struct transfer *transfer, struct error *error)
{
    *transfer = (struct transfer){
        .epoll_fd = epoll_create1(EPOLL_CLOEXEC),
        .timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK),
    };
    struct epoll_event event = {.events = EPOLLIN, .data.fd = transfer->timer_fd};
    if (transfer->epoll_fd < 0 || transfer->timer_fd < 0 ||
        epoll_ctl(transfer->epoll_fd, EPOLL_CTL_ADD, transfer->timer_fd, &event) != 0)
        return FAIL(error, "cannot prepare to send: %m");
    return true;
}

void transfer_finish(struct transfer *transfer)
{
    transfer_stop(transfer);
    close_auto(&transfer->timer_fd);
    close_auto(&transfer->epoll_fd);
}

bool transfer_start(struct transfer *transfer, CURL *easy, struct error *error)
{
    transfer->multi = curl_multi_init();
    if (!transfer->multi)
        return FAIL(error, "libcurl cannot start");
    curl_multi_setopt(transfer->multi, CURLMOPT_SOCKETFUNCTION, on_socket_change);
    curl_multi_setopt(transfer->multi, CURLMOPT_SOCKETDATA, transfer);
    curl_multi_setopt(transfer->multi, CURLMOPT_TIMERFUNCTION, on_timeout_change);
    curl_multi_setopt(transfer->multi, CURLMOPT_TIMERDATA, transfer);
    transfer->easy = easy;
    CURLMcode code = curl_multi_add_handle(transfer->multi, easy);
    return code == CURLM_OK || FAIL(error, "libcurl cannot start: %s", curl_multi_strerror(code));
}

static CURLMcode handle_event(struct transfer *transfer, const struct epoll_event *event)
{
    int running;
    if (event->data.fd != transfer->timer_fd) {
        int ready = (event->events & (EPOLLIN | EPOLLHUP) ? CURL_CSELECT_IN : 0) |
                    (event->events & (EPOLLOUT | EPOLLERR) ? CURL_CSELECT_OUT : 0);
        return curl_multi_socket_action(transfer->multi, event->data.fd, ready, &running);
    }
    CURLMcode code = curl_multi_socket_action(transfer->multi, CURL_SOCKET_TIMEOUT, 0, &running);
    /* libcurl rounds down to milliseconds, and does not repeat a timeout that fired too early. */
    long timeout_ms = NEVER;
    curl_multi_timeout(transfer->multi, &timeout_ms);
    set_timer(transfer, timeout_ms);
    return code;
}

bool transfer_run(struct transfer *transfer, CURLcode *result)
{
    struct epoll_event events[MAX_EVENTS];
    int count = epoll_wait(transfer->epoll_fd, events, MAX_EVENTS, 0);
    for (int i = 0; i < count; i++) {
        if (handle_event(transfer, &events[i]) != CURLM_OK) {
            *result = CURLE_FAILED_INIT;
            return true;
        }
    }
    int queued;
    const CURLMsg *message = curl_multi_info_read(transfer->multi, &queued);
    if (!message || message->msg != CURLMSG_DONE)
        return false;
    *result = message->data.result;
    return true;
}

void transfer_stop(struct transfer *transfer)
{
    if (transfer->multi) {
        curl_multi_remove_handle(transfer->multi, TAKE(transfer->easy));
        curl_multi_cleanup(TAKE(transfer->multi));
    }
    set_timer(transfer, NEVER);
}

void transfer_wake(struct transfer *transfer)
{
    set_timer(transfer, 0);
}
