/* The system. A function whose name starts with __wasi_ is imported, and gives an error number. */

#include "grants.c"

struct span {
    const void *start;
    size_t size;
};

int __wasi_fd_read(int descriptor, const struct span *spans, size_t count, size_t *done);
int __wasi_fd_write(int descriptor, const struct span *spans, size_t count, size_t *done);
int __wasi_fd_close(int descriptor);
int __wasi_path_open(int folder, int lookup, const char *path, size_t length, int how,
                     uint64_t rights, uint64_t inherited_rights, int flags, int *descriptor);
int __wasi_args_sizes_get(size_t *count, size_t *bytes);
int __wasi_args_get(char **arguments, char *bytes);
int __wasi_fd_fdstat_get(int descriptor, unsigned char *about);
int __wasi_poll_oneoff(const void *wanted, void *events, size_t count, size_t *done);
int __wasi_proc_raise(int signal);
void __wasi_proc_exit(int status);

int errno;

static int succeeded(int error) {
    if (error) errno = error;
    return !error;
}

/* Wasmtime alone refuses to raise "no signal" in this way. It has two habits to allow for. */
static int is_wasmtime(void) { return __wasi_proc_raise(0) == ENOTSUP; }

/* Whether to try a call again. Whoever shares a descriptor may have made it non-blocking. */
static int should_retry(int error, int descriptor, int is_writing) {
    uint64_t wanted[6] = {0, 1 + is_writing, descriptor}, event[4];
    size_t done;
    if (error == EAGAIN) __wasi_poll_oneoff(wanted, event, 1, &done);
    return error == EAGAIN || error == EINTR;
}

/* Each engine has its own error for reading a folder. */
static int is_folder(int descriptor) {
    enum { FOLDER = 3 };
    uint64_t about[3];
    return !__wasi_fd_fdstat_get(descriptor, (void *)about) && (about[0] & 255) == FOLDER;
}

int __read(int descriptor, void *bytes, size_t size) {
    size_t done;
    int error;
    do error = __wasi_fd_read(descriptor, &(struct span){bytes, size}, 1, &done);
    while (should_retry(error, descriptor, 0));
    return succeeded(error && is_folder(descriptor) ? EISDIR : error) ? (int)done : -1;
}

int __write_all(int descriptor, const void *bytes, size_t size) {
    for (struct span rest = {bytes, size}; rest.size;) {
        size_t done;
        int error = __wasi_fd_write(descriptor, &rest, 1, &done);
        if (should_retry(error, descriptor, 1)) continue;
        if (error == EIO && descriptor <= 2 && is_wasmtime()) error = EPIPE;
        if (!succeeded(error)) return 0;
        rest = (struct span){(const char *)rest.start + done, rest.size - done};
    }
    return 1;
}

int __outcome(int error) {
    enum { OUTSIDE_GRANT = 76 };
    return succeeded(error == OUTSIDE_GRANT ? EACCES : error) ? 0 : -1;
}

int __open(const char *path, int mode_letter) {
    enum { FOLLOW_LINKS = 1, CREATE = 1, FOLDER = 2, TRUNCATE = 8, APPEND = 1 };
    enum { MAY_READ = 1 << 1, MAY_SEEK = 1 << 2, MAY_WRITE = 1 << 6, MAY_LIST = 1 << 14 };
    int how = 0, rights = MAY_SEEK | MAY_WRITE, opened, folder = __granted_folder(&path);
    if (folder < 0) return -1;
    switch (mode_letter) {
    case 'r': rights = MAY_SEEK | MAY_READ; break;
    case '+': rights |= MAY_READ; break;
    case 'w': how = CREATE | TRUNCATE; break;
    case 'a': how = CREATE; break;
    case 'd': how = FOLDER, rights = MAY_LIST;
    }
    int error = __wasi_path_open(folder, FOLLOW_LINKS, path, strlen(path), how, rights, 0,
                                 mode_letter == 'a' ? APPEND : 0, &opened);
    return __outcome(error) ? -1 : opened;
}

int __close(int descriptor) { return succeeded(__wasi_fd_close(descriptor)) ? 0 : -1; }

/* Wasmtime traps on any status above 125. */
void _Exit(int status) {
    status &= 255;
    __wasi_proc_exit(status > 125 && is_wasmtime() ? 125 : status);
}

/* A module exports this, for a host that has stopped it. */
void __flush(void) { fflush(NULL); }

void __stack_overflow(void) {
    fflush(NULL);
    fputs("error: out of stack\n", stderr);
    _Exit(70);
}

int main();

void _start(void) {
    size_t count = 0, bytes = 0;
    __wasi_args_sizes_get(&count, &bytes);
    char **arguments = calloc(count + 1, sizeof *arguments);
    __wasi_args_get(arguments, malloc(bytes));
    exit(main((int)count, arguments));
}
