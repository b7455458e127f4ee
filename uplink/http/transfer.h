/* Runs one libcurl transfer at a time, with its sockets and timeouts behind one descriptor. */
#pragma once

#include <curl/curl.h>

#include "base/error.h"

/* Do not move it once started. */
struct transfer {
    int epoll_fd; /* readable when transfer_run() has work */
    int timer_fd;
    CURLM *multi; /* these two only while a transfer runs */
    CURL *easy;
};

/* transfer_finish() is needed also when this fails. */
MUST_CHECK bool transfer_init(struct transfer *transfer, struct error *error);
void transfer_finish(struct transfer *transfer);

/* The caller keeps `easy`, and may release it after transfer_stop(). */
MUST_CHECK bool transfer_start(struct transfer *transfer, CURL *easy, struct error *error);

/* Never blocks. True, with the result, when the transfer has ended. */
MUST_CHECK bool transfer_run(struct transfer *transfer, CURLcode *result);

/* Closes the connection, and goes quiet. Does no harm when nothing runs. */
void transfer_stop(struct transfer *transfer);

/* Makes the descriptor readable now. */
void transfer_wake(struct transfer *transfer);
