/* What optional/files.c needs of WASI.
 *
 * Needs: base.c and optional/files.c. */

int __wasi_fd_readdir(int descriptor, void *entries, size_t size, word cookie, size_t *used);
int __wasi_path_unlink_file(int folder, const char *path, size_t length);
int __wasi_path_remove_directory(int folder, const char *path, size_t length);
int __wasi_path_create_directory(int folder, const char *path, size_t length);
int __wasi_path_rename(int, const char *from, size_t, int, const char *to, size_t);
int __wasi_path_filestat_get(int folder, int lookup, const char *path, size_t length, word *about);
int __wasi_environ_sizes_get(size_t *count, size_t *bytes);
int __wasi_environ_get(char **entries, char *bytes);
int __wasi_clock_time_get(int clock, word precision, word *time);

static int qs_seek(int descriptor, int64_t offset, int is_relative) {
    return lseek(descriptor, offset, is_relative ? SEEK_CUR : SEEK_SET) < 0 ? -1 : 0;
}

static int qs_remove(const char *path, int is_folder) {
    int folder = __granted_folder(&path);
    if (folder < 0) return -1;
    return __outcome(is_folder ? __wasi_path_remove_directory(folder, path, strlen(path))
                               : __wasi_path_unlink_file(folder, path, strlen(path)));
}

static int qs_rename(const char *from, const char *to) {
    int source = __granted_folder(&from), target = source < 0 ? -1 : __granted_folder(&to);
    if (target < 0) return -1;
    return __outcome(__wasi_path_rename(source, from, strlen(from), target, to, strlen(to)));
}

static int qs_make_folder(const char *path) {
    int folder = __granted_folder(&path);
    return folder < 0 ? -1 : __outcome(__wasi_path_create_directory(folder, path, strlen(path)));
}

static int qs_examine(const char *path, word *size) {
    enum { FOLLOW_LINKS = 1, FOLDER = 3, FILE = 4 };
    word about[8];
    int folder = __granted_folder(&path);
    if (folder < 0) return -1;
    if (__outcome(__wasi_path_filestat_get(folder, FOLLOW_LINKS, path, strlen(path), about)))
        return -1;
    *size = about[4];
    char kind = (char)about[2];
    return kind == FILE ? QS_FILE : kind == FOLDER ? QS_FOLDER : QS_SPECIAL_FILE;
}

/* A directory entry is 24 bytes and then its name. Engines differ in how they continue a
 * listing, so this retries with a larger buffer until one call returns it all. */
static int qs_list_folder(const char *path) {
    for (size_t size = 1 << 12, used;; size *= 4) {
        int folder = open(path, O_DIRECTORY);
        if (folder < 0) return -1;
        word entries = qs_new(size);
        int error = __wasi_fd_readdir(folder, qs_bytes(entries), size, 0, &used);
        close(folder);
        if (error) return __outcome(error);
        if (used > size / 2) continue;
        for (size_t at = 0, length; at < used; at += 24 + length) {
            length = *(size_t *)qs_bytes(entries + at + 16);
            qs_add_name((const char *)qs_bytes(entries + at + 24), length);
        }
        return 0;
    }
}

static word qs_environment(const char *name) {
    size_t count = 0, bytes = 0, length = strlen(name);
    word wanted = qs_word(name);
    __wasi_environ_sizes_get(&count, &bytes);
    word block = qs_new(8 + 4 * count + bytes);
    char **entries = (char **)qs_bytes(qs_aligned(block));
    __wasi_environ_get(entries, (char *)(entries + count));
    for (size_t i = 0; i < count; i++) {
        if (strncmp(entries[i], qs_path(wanted), length) || entries[i][length] != '=') continue;
        word value = qs_copy_string(entries[i] + length + 1, strlen(entries[i] + length + 1));
        (void)qs_keep(block);
        return value;
    }
    return 0;
}

static word qs_os_clock(word is_monotonic) {
    word now = 0;
    __wasi_clock_time_get(is_monotonic, 1, &now);
    return now;
}
