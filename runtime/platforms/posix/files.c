/* What optional/files.c needs of POSIX.
 *
 * Needs: base.c and optional/files.c. */

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int qs_seek(int descriptor, int64_t offset, int is_relative) {
    return lseek(descriptor, (off_t)offset, is_relative ? SEEK_CUR : SEEK_SET) < 0 ? -1 : 0;
}

static int qs_remove(const char *path, int is_folder) {
    return is_folder ? rmdir(path) : unlink(path);
}

static int qs_rename(const char *from, const char *to) { return rename(from, to); }
static int qs_make_folder(const char *path) { return mkdir(path, 0777); }

static int qs_examine(const char *path, word *size) {
    struct stat about;
    if (stat(path, &about) < 0) return -1;
    *size = (word)about.st_size;
    return S_ISREG(about.st_mode) ? QS_FILE : S_ISDIR(about.st_mode) ? QS_FOLDER : QS_SPECIAL_FILE;
}

static int qs_list_folder(const char *path) {
    DIR *folder = opendir(path);
    if (!folder) return -1;
    for (struct dirent *entry; (errno = 0, entry = readdir(folder));)
        qs_add_name(entry->d_name, strlen(entry->d_name));
    int error = errno;
    closedir(folder);
    return (errno = error) ? -1 : 0;
}

static word qs_environment(const char *name) {
    const char *value = getenv(name);
    return value ? qs_copy_string(value, strlen(value)) : 0;
}

static word qs_os_clock(word is_monotonic) {
    struct timespec now = {0, 0};
    clock_gettime(is_monotonic ? CLOCK_MONOTONIC : CLOCK_REALTIME, &now);
    return (word)now.tv_sec * 1000000000 + (word)now.tv_nsec;
}
