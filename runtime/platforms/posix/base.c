/* Opening, reading and writing files, on POSIX.
 *
 * Needs: core/contract.c. */

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

/* Whether to try a call again. Whoever shares a descriptor may have made it non-blocking. */
static int qs_should_retry(int descriptor, short event) {
    struct pollfd wait = {descriptor, event, 0};
    if (errno != EAGAIN) return errno == EINTR;
    return poll(&wait, 1, -1) >= 0 || errno == EINTR;
}

static int qs_open(const char *path, int mode_letter) {
    int writing = O_WRONLY | O_CREAT | (mode_letter == 'a' ? O_APPEND : O_TRUNC), descriptor;
    int flags = mode_letter == 'r' ? O_RDONLY : mode_letter == '+' ? O_RDWR : writing;
    do descriptor = open(path, flags | O_CLOEXEC, 0666);
    while (descriptor < 0 && errno == EINTR);
    struct stat about;
    if (mode_letter == 'x' && descriptor >= 0 && !fstat(descriptor, &about) &&
        S_ISREG(about.st_mode))
        fchmod(descriptor, about.st_mode | (about.st_mode & 0444) >> 2);
    if (descriptor < 0 || descriptor > 2) return descriptor;
    /* A standard stream was closed, and what is meant for it must not reach this file. */
    int higher = fcntl(descriptor, F_DUPFD_CLOEXEC, 3);
    close(descriptor);
    return higher;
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
