/* The system. A function whose name starts with __wasi_ is imported, and gives an error number. */

#include <time.h>
#include <wasm.h>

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
int __wasi_fd_seek(int descriptor, int64_t offset, int whence, int64_t *position);
int __wasi_environ_sizes_get(size_t *count, size_t *bytes);
int __wasi_environ_get(char **entries, char *bytes);
int __wasi_clock_time_get(int clock, uint64_t precision, uint64_t *time);

int errno;

enum { WASI_AGAIN = 6, WASI_INTERRUPTED = 27, WASI_IO = 29, WASI_IS_FOLDER = 31 };
enum { WASI_UNSUPPORTED = 58, WASI_PIPE = 64, WASI_OUTSIDE_GRANT = 76 };
enum { WASI_DEVICE = 2, WASI_FOLDER, WASI_FILE, WASI_LINK = 7 };

static const unsigned char error_numbers[] = {
    [2] = EACCES, [6] = EAGAIN, [8] = EBADF, [10] = EBUSY, [12] = ECHILD, [18] = EDOM,
    [20] = EEXIST, [22] = EFBIG, [25] = EILSEQ, [27] = EINTR, [28] = EINVAL, [29] = EIO,
    [31] = EISDIR, [32] = ELOOP, [33] = EMFILE, [37] = ENAMETOOLONG, [41] = ENFILE, [44] = ENOENT,
    [46] = ENOLCK, [48] = ENOMEM, [51] = ENOSPC, [52] = ENOSYS, [54] = ENOTDIR, [55] = ENOTEMPTY,
    [58] = ENOTSUP, [59] = ENOTTY, [60] = ENXIO, [61] = EOVERFLOW, [63] = EPERM, [64] = EPIPE,
    [68] = ERANGE, [69] = EROFS, [70] = ESPIPE, [73] = ETIMEDOUT, [75] = EXDEV,
    [WASI_OUTSIDE_GRANT] = EACCES,
};

int __outcome(int error) {
    if (error)
        errno = error < sizeof error_numbers && error_numbers[error] ? error_numbers[error] : EIO;
    return error ? -1 : 0;
}

/* Wasmtime alone refuses to raise "no signal" in this way. It has two habits to allow for. */
static int is_wasmtime(void) { return __wasi_proc_raise(0) == WASI_UNSUPPORTED; }

/* Whether to try a call again. Whoever shares a descriptor may have made it non-blocking. */
static int should_retry(int error, int descriptor, int is_writing) {
    uint64_t wanted[6] = {0, 1 + is_writing, descriptor}, event[4];
    size_t done;
    if (error == WASI_AGAIN) __wasi_poll_oneoff(wanted, event, 1, &done);
    return error == WASI_AGAIN || error == WASI_INTERRUPTED;
}

static int kind_of(int descriptor) {
    uint64_t about[3];
    return __wasi_fd_fdstat_get(descriptor, (void *)about) ? 0 : about[0] & 255;
}

int isatty(int descriptor) { return kind_of(descriptor) == WASI_DEVICE; }

/* Each engine has its own error for reading a folder. */
ssize_t read(int descriptor, void *bytes, size_t size) {
    size_t done;
    int error;
    do error = __wasi_fd_read(descriptor, &(struct span){bytes, size}, 1, &done);
    while (should_retry(error, descriptor, 0));
    return __outcome(error && kind_of(descriptor) == WASI_FOLDER ? WASI_IS_FOLDER : error) ?: done;
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
    size_t done;
    int error;
    do error = __wasi_fd_write(descriptor, &(struct span){bytes, size}, 1, &done);
    while (should_retry(error, descriptor, 1));
    return __outcome(error == WASI_IO && descriptor <= 2 && is_wasmtime() ? WASI_PIPE : error)
               ?: done;
}

int open(const char *path, int flags, ...) {
    enum { READING = 1 << 1, WRITING = 1 | 1 << 6 | 1 << 22, LISTING = 1 << 14 };
    enum { SEEKING_AND_MORE = 1 << 2 | 1 << 4 | 1 << 5 | 1 << 21 };
    int mode = flags & O_ACCMODE, opened, folder = __granted_folder(&path);
    int how = !!(flags & O_CREAT) | !!(flags & O_DIRECTORY) << 1 | !!(flags & O_EXCL) << 2 |
              !!(flags & O_TRUNC) << 3;
    int rights = SEEKING_AND_MORE | (mode == O_WRONLY ? 0 : READING) | (mode ? WRITING : 0);
    if (folder < 0) return -1;
    return __outcome(__wasi_path_open(folder, !(flags & O_NOFOLLOW), path, strlen(path), how,
                                      flags & O_DIRECTORY ? LISTING : rights, 0,
                                      !!(flags & O_APPEND), &opened)) ?: opened;
}

int close(int descriptor) { return __outcome(__wasi_fd_close(descriptor)); }

off_t lseek(int descriptor, off_t offset, int whence) {
    return __outcome(__wasi_fd_seek(descriptor, offset, whence, &offset)) ?: offset;
}

void *memmove(void *to, const void *from, size_t size) {
    return __wasm_memory_copy(to, from, size), to;
}

void *memset(void *to, int byte, size_t size) { return __wasm_memory_fill(to, byte, size), to; }

void *(*__more_memory)(size_t size);

/* `size` is a multiple of 64 KiB. */
static void *more_memory(size_t size) {
    size_t pages = size / WASM_PAGE_BYTES;
    if (__more_memory) return __more_memory(size);
    int before = __wasm_memory_size() + pages < 65536 ? __wasm_memory_grow(pages) : -1;
    return before < 0 ? NULL : (void *)(before * WASM_PAGE_BYTES);
}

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

int clock_gettime(clockid_t clock, struct timespec *now) {
    uint64_t nanoseconds = 0;
    int error = __wasi_clock_time_get(clock, 1, &nanoseconds);
    *now = (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
    return __outcome(error);
}

static char **environment(void) {
    static char **entries;
    size_t count = 0, bytes = 0;
    if (entries) return entries;
    __wasi_environ_sizes_get(&count, &bytes);
    __wasi_environ_get(entries = calloc(count + 1, sizeof *entries), malloc(bytes));
    return entries;
}

int main();

void _start(void) {
    size_t count = 0, bytes = 0;
    __wasi_args_sizes_get(&count, &bytes);
    char **arguments = calloc(count + 1, sizeof *arguments);
    __wasi_args_get(arguments, malloc(bytes));
    exit(main((int)count, arguments));
}
