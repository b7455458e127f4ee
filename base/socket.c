#include "base/socket.h"

#include <errno.h>

#include "base/cleanup.h"

int socket_listen(const struct sockaddr *address, socklen_t size)
{
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(fd, address, size) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int cause = errno;
    close_auto(&fd);
    errno = cause;
    return -1;
}
