/* The system. A function whose name starts with __wasi_ is imported, and gives an error number. */

struct span {
    const void *start;
    size_t size;
};

int __wasi_fd_read(int descriptor, const struct span *spans, size_t count, size_t *done);
int __wasi_fd_write(int descriptor, const struct span *spans, size_t count, size_t *done);
int __wasi_fd_close(int descriptor);
int __wasi_fd_prestat_get(int descriptor, size_t kind_and_length[2]);
int __wasi_fd_prestat_dir_name(int descriptor, char *name, size_t length);
int __wasi_path_open(int folder, int lookup, const char *path, size_t length, int how,
                     uint64_t rights, uint64_t inherited_rights, int flags, int *descriptor);
int __wasi_args_sizes_get(size_t *count, size_t *bytes);
int __wasi_args_get(char **arguments, char *bytes);
void __wasi_proc_exit(int status);

int errno;

static int succeeded(int error) {
    if (error) errno = error;
    return !error;
}

int __read(int descriptor, void *bytes, size_t size) {
    size_t done;
    int error = __wasi_fd_read(descriptor, &(struct span){bytes, size}, 1, &done);
    return succeeded(error) ? (int)done : -1;
}

int __write_all(int descriptor, const void *bytes, size_t size) {
    for (struct span rest = {bytes, size}; rest.size;) {
        size_t done;
        if (!succeeded(__wasi_fd_write(descriptor, &rest, 1, &done))) return 0;
        rest = (struct span){(const char *)rest.start + done, rest.size - done};
    }
    return 1;
}

/* The rest of `path` if it is under the granted folder `name`. A relative path is under `.`. */
static const char *under(const char *name, size_t length, const char *path) {
    while (length && name[length - 1] == '/') length--;
    if (length == 1 && name[0] == '.') return *path == '/' ? NULL : path;
    if (strncmp(path, name, length) == 0 && path[length] == '/') return path + length + 1;
    return length == 0 ? path : NULL;
}

int __open(const char *path, int mode_letter) {
    enum { FIRST_FOLDER = 3, FOLLOW_LINKS = 1, CREATE = 1, TRUNCATE = 8, APPEND = 1 };
    enum { MAY_READ = 1 << 1, MAY_WRITE = 1 << 6, OUTSIDE_GRANT = 76 };
    int how = mode_letter == 'r' ? 0 : mode_letter == 'a' ? CREATE : CREATE | TRUNCATE;
    char name[1024];
    size_t about[2];
    errno = EACCES;
    for (int folder = FIRST_FOLDER, opened; !__wasi_fd_prestat_get(folder, about); folder++) {
        if (about[1] > sizeof name || __wasi_fd_prestat_dir_name(folder, name, about[1])) continue;
        const char *rest = under(name, about[1], path);
        if (!rest) continue;
        int error = __wasi_path_open(folder, FOLLOW_LINKS, rest, strlen(rest), how,
                                     how ? MAY_WRITE : MAY_READ, 0,
                                     mode_letter == 'a' ? APPEND : 0, &opened);
        if (succeeded(error == OUTSIDE_GRANT ? EACCES : error)) return opened;
    }
    return -1;
}

int __close(int descriptor) { return succeeded(__wasi_fd_close(descriptor)) ? 0 : -1; }

void _Exit(int status) { __wasi_proc_exit(status & 255); }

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
