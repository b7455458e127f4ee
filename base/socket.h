/* A listening socket, for the two HTTP servers. */
#pragma once

#include <sys/socket.h>

/* One that does not block, and that the caller closes. -1 with errno set if it fails. */
int socket_listen(const struct sockaddr *address, socklen_t size);
