/* Files, on POSIX. */

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* Whether to try a call again. Whoever shares a descriptor may have made it non-blocking. */
static int qs_should_retry(int descriptor, short event) {
    struct pollfd wait = {descriptor, event, 0};
    if (errno != EAGAIN) return errno == EINTR;
    return poll(&wait, 1, -1) >= 0 || errno == EINTR;
}

static int qs_open(const char *path, int mode_letter) {
    int writing = O_WRONLY | O_CREAT | (mode_letter == 'a' ? O_APPEND : O_TRUNC), descriptor;
    do descriptor = open(path, mode_letter == 'r' ? O_RDONLY : writing, 0666);
    while (descriptor < 0 && errno == EINTR);
    return descriptor;
}

static int qs_read(int descriptor, unsigned char *bytes, int size) {
    int count;
    do count = (int)read(descriptor, bytes, (size_t)size);
    while (count < 0 && qs_should_retry(descriptor, POLLIN));
    return count;
}

static int qs_write(int descriptor, const unsigned char *bytes, int size) {
    int count;
    do count = (int)write(descriptor, bytes, (size_t)size);
    while (count < 0 && qs_should_retry(descriptor, POLLOUT));
    return count;
}

static int qs_close(int descriptor) { return close(descriptor); }
