/* The rest of the system calls, and what is built on them. */

#include <dirent.h>
#include <sys/stat.h>
#include <sys/wait.h>

#define TEMPORARY_FOLDER "/tmp"

int stat(const char *path, struct stat *about) { return CALL(4, path, about); }
int fstat(int descriptor, struct stat *about) { return CALL(5, descriptor, about); }
int lstat(const char *path, struct stat *about) { return CALL(6, path, about); }
int ioctl(int file, unsigned long request, ...) { return CALL(16, file, request, THIRD(long)); }
ssize_t pread(int file, void *to, size_t size, off_t at) { return CALL(17, file, to, size, at); }
ssize_t pwrite(int file, const void *from, size_t n, off_t at) {
    return CALL(18, file, from, n, at);
}
int access(const char *path, int mode) { return CALL(21, path, mode); }
int pipe(int ends[2]) { return CALL(22, ends); }
void *mremap(void *at, size_t old, size_t new, int how, ...) { return CALL(25, at, old, new, how); }
int dup(int descriptor) { return CALL(32, descriptor); }
int dup2(int from, int to) { return CALL(33, from, to); }
int nanosleep(const struct timespec *time, struct timespec *left) { return CALL(35, time, left); }
pid_t getpid(void) { return CALL(39); }
pid_t fork(void) { return CALL(57); }
int execve(const char *path, char *const *words, char *const *all) {
    return CALL(59, path, words, all);
}
pid_t waitpid(pid_t process, int *status, int flags) { return CALL(61, process, status, flags); }
int kill(pid_t process, int number) { return CALL(62, process, number); }
int fsync(int descriptor) { return CALL(74, descriptor); }
int fdatasync(int descriptor) { return CALL(75, descriptor); }
int ftruncate(int descriptor, off_t size) { return CALL(77, descriptor, size); }
int chdir(const char *path) { return CALL(80, path); }
int rename(const char *from, const char *to) { return CALL(82, from, to); }
int mkdir(const char *path, mode_t mode) { return CALL(83, path, mode); }
int rmdir(const char *path) { return CALL(84, path); }
ssize_t readlink(const char *path, char *target, size_t size) {
    return CALL(89, path, target, size);
}
int chmod(const char *path, mode_t mode) { return CALL(90, path, mode); }
int fchmod(int descriptor, mode_t mode) { return CALL(91, descriptor, mode); }
int fchown(int descriptor, uid_t user, gid_t group) { return CALL(93, descriptor, user, group); }
uid_t getuid(void) { return CALL(102); }
uid_t geteuid(void) { return CALL(107); }
int utimes(const char *path, const struct timeval times[2]) { return CALL(235, path, times); }

int raise(int number) { return kill(getpid(), number); }
int remove(const char *path) { return unlink(path) && (errno != EISDIR || rmdir(path)) ? -1 : 0; }

char *getcwd(char *path, size_t size) {
    char own[PATH_MAX];
    return CALL(79, path ?: own, path ? size : sizeof own) < 0 ? NULL : path ?: strdup(own);
}

char *realpath(const char *path, char *resolved) {
    enum { PATH_ONLY = 010000000 };
    char link[32], own[PATH_MAX];
    int descriptor = open(path, PATH_ONLY);
    if (descriptor < 0) return NULL;
    sprintf(link, "/proc/self/fd/%d", descriptor);
    ssize_t length = readlink(link, own, sizeof own - 1);
    if (close(descriptor) || length < 0) return NULL;
    return own[length] = 0, resolved ? strcpy(resolved, own) : strdup(own);
}

int execvp(const char *name, char *const arguments[]) {
    if (strchr(name, '/')) return execve(name, arguments, environ);
    for (const char *folders = getenv("PATH") ?: "/bin:/usr/bin";; folders++) {
        char path[PATH_MAX];
        int length = strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s%s%s", length, folders, length ? "/" : "", name);
        execve(path, arguments, environ);
        if (!*(folders += length)) return -1;
    }
}

int system(const char *command) {
    int status = 1;
    pid_t child = command ? fork() : -1;
    if (child == 0) execve("/bin/sh", (char *[]){"sh", "-c", command, NULL}, environ), _Exit(127);
    while (command && (child < 0 || waitpid(child, &status, 0) < 0))
        if (errno != EINTR) return -1;
    return status;
}

struct __folder { long descriptor, start, end; char entries[4096]; };

DIR *opendir(const char *path) {
    int descriptor = open(path, O_DIRECTORY | O_CLOEXEC);
    DIR *folder = descriptor < 0 ? NULL : calloc(1, sizeof *folder);
    if (folder) folder->descriptor = descriptor;
    return folder;
}

struct dirent *readdir(DIR *folder) {
    if (folder->start >= folder->end)
        folder->start = 0, folder->end = CALL(217, folder->descriptor, folder->entries, 4096);
    struct dirent *entry = (struct dirent *)(folder->entries + folder->start);
    return folder->end > 0 ? (folder->start += entry->d_reclen, entry) : NULL;
}

int closedir(DIR *folder) {
    int result = close(folder->descriptor);
    return free(folder), result;
}
