/* The POSIX calls that WASI can serve, besides those that streams need. */

#include <signal.h>
#include <sys/stat.h>

#define TEMPORARY_FOLDER "."

struct filestat { uint64_t device, number, kind, links, size, times[3]; };

int __wasi_fd_pread(int, const struct span *spans, size_t count, int64_t offset, size_t *done);
int __wasi_fd_pwrite(int, const struct span *spans, size_t count, int64_t offset, size_t *done);
int __wasi_fd_sync(int descriptor), __wasi_fd_filestat_set_size(int descriptor, int64_t size);
int __wasi_fd_fdstat_set_flags(int descriptor, int flags);
int __wasi_fd_filestat_get(int descriptor, struct filestat *about);
int __wasi_path_filestat_get(int folder, int follows, const char *, size_t, struct filestat *about);
int __wasi_path_filestat_set_times(int, int, const char *, size_t, int64_t, int64_t, int which);
int __wasi_path_readlink(int folder, const char *, size_t, char *target, size_t size, size_t *done);
int __wasi_path_rename(int, const char *from, size_t, int, const char *to, size_t);
int __wasi_path_unlink_file(int folder, const char *path, size_t length);
int __wasi_path_remove_directory(int folder, const char *path, size_t length);
int __wasi_path_create_directory(int folder, const char *path, size_t length);

/* `call` may use `folder`, and `path` is then relative to that. */
#define AT_PATH(call) ({ int folder = __granted_folder(&path); folder < 0 ? -1 : __outcome(call); })
#define PATH path, strlen(path)

int unlink(const char *path) { return AT_PATH(__wasi_path_unlink_file(folder, PATH)); }
int rmdir(const char *path) { return AT_PATH(__wasi_path_remove_directory(folder, PATH)); }
int mkdir(const char *path, mode_t mode) {
    return AT_PATH(__wasi_path_create_directory(folder, PATH));
}
int fsync(int descriptor) { return __outcome(__wasi_fd_sync(descriptor)); }
int fdatasync(int descriptor) { return fsync(descriptor); }
int ftruncate(int file, off_t size) { return __outcome(__wasi_fd_filestat_set_size(file, size)); }
int access(const char *path, int mode) { return stat(path, &(struct stat){0}); }

/* Nothing can be executed, so closing on that is always as good as set. */
int fcntl(int descriptor, int command, ...) {
    enum { APPENDS = 1, NEVER_BLOCKS = 4, READS = 2, WRITES = 64 };
    uint64_t raw[3];
    if (__outcome(__wasi_fd_fdstat_get(descriptor, (void *)raw))) return -1;
    int flags = raw[0] >> 16, given = command == F_SETFL ? *(int *)__variadic_arguments : 0;
    switch (command) {
    case F_GETFD: case F_SETFD: return 0;
    case F_GETFL:
        return (raw[1] & WRITES ? (raw[1] & READS ? O_RDWR : O_WRONLY) : O_RDONLY) |
               (flags & APPENDS ? O_APPEND : 0) | (flags & NEVER_BLOCKS ? O_NONBLOCK : 0);
    case F_SETFL:
        flags = (given & O_APPEND ? APPENDS : 0) | (given & O_NONBLOCK ? NEVER_BLOCKS : 0);
        return __outcome(__wasi_fd_fdstat_set_flags(descriptor, flags));
    }
    return errno = ENOSYS, -1;
}

int remove(const char *path) {
    struct stat about;
    return lstat(path, &about) ?: S_ISDIR(about.st_mode) ? rmdir(path) : unlink(path);
}

int rename(const char *from, const char *path) {
    int source = __granted_folder(&from);
    return source < 0 ? -1 : AT_PATH(__wasi_path_rename(source, from, strlen(from), folder, PATH));
}

ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset) {
    return __outcome(__wasi_fd_pread(descriptor, &(struct span){bytes, size}, 1, offset, &size))
               ?: size;
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
    return __outcome(__wasi_fd_pwrite(descriptor, &(struct span){bytes, size}, 1, offset, &size))
               ?: size;
}

ssize_t readlink(const char *path, char *target, size_t size) {
    return AT_PATH(__wasi_path_readlink(folder, PATH, target, size, &size)) ?: size;
}

char *getcwd(char *path, size_t size) {
    if (path && size < sizeof CURRENT_FOLDER) return errno = ERANGE, NULL;
    return path ? strcpy(path, CURRENT_FOLDER) : strdup(CURRENT_FOLDER);
}

static int describe(const struct filestat *file, struct stat *about) {
    static const mode_t modes[8] = {[WASI_DEVICE] = S_IFCHR | 0644, [WASI_FOLDER] = S_IFDIR | 0755,
                                    [WASI_FILE] = S_IFREG | 0644, [WASI_LINK] = S_IFLNK | 0777};
    *about = (struct stat){file->device, file->number, file->links, modes[file->kind & 7],
                           .st_size = file->size, 4096, (file->size + 511) / 512};
    for (int i = 0; i < 3; i++)
        (&about->st_atim)[i] =
            (struct timespec){file->times[i] / 1000000000, file->times[i] % 1000000000};
    return 0;
}

static int examine(const char *path, int follows, struct stat *about) {
    struct filestat file;
    return AT_PATH(__wasi_path_filestat_get(folder, follows, PATH, &file))
               ?: describe(&file, about);
}

int stat(const char *path, struct stat *about) { return examine(path, 1, about); }
int lstat(const char *path, struct stat *about) { return examine(path, 0, about); }

int fstat(int descriptor, struct stat *about) {
    struct filestat file;
    return __outcome(__wasi_fd_filestat_get(descriptor, &file)) ?: describe(&file, about);
}

int utimes(const char *path, const struct timeval times[2]) {
    enum { GIVEN = 5, NOW = 10 };
    int64_t when[2] = {0};
    for (int i = 0; times && i < 2; i++)
        when[i] = (times[i].tv_sec * 1000000 + times[i].tv_usec) * 1000;
    return AT_PATH(
        __wasi_path_filestat_set_times(folder, 1, PATH, when[0], when[1], times ? GIVEN : NOW));
}

/* Files have no owners or permissions, so there is nothing to change. */
int chmod(const char *path, mode_t mode) { return access(path, F_OK); }
int fchmod(int descriptor, mode_t mode) { return fstat(descriptor, &(struct stat){0}); }
int fchown(int descriptor, uid_t user, gid_t group) { return fchmod(descriptor, 0); }

int nanosleep(const struct timespec *length, struct timespec *left) {
    uint64_t wanted[6] = {0, 0, CLOCK_MONOTONIC, length->tv_sec * 1000000000 + length->tv_nsec},
             event[4];
    return __outcome(__wasi_poll_oneoff(wanted, event, 1, &(size_t){0}));
}

/* There is no shell. */
int system(const char *command) { return command ? (errno = ENOSYS, -1) : 0; }

static void (*handlers[NSIG])(int);

void (*signal(int number, void (*handler)(int)))(int) {
    if (number <= 0 || number >= NSIG) return errno = EINVAL, SIG_ERR;
    void (*before)(int) = handlers[number];
    return handlers[number] = handler, before;
}

int raise(int number) {
    if (number <= 0 || number >= NSIG) return errno = EINVAL, -1;
    if (handlers[number] == SIG_DFL) _Exit(128 + number);
    if (handlers[number] != SIG_IGN) handlers[number](number);
    return 0;
}
