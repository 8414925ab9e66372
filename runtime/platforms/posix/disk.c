/* What optional/disk.c needs of POSIX.
 *
 * Needs: base.c and optional/disk.c. */

static int qs_examine_entry(const char *path, word *modified) {
    struct stat about;
    if (lstat(path, &about) < 0) return -1;
#ifdef __APPLE__
    *modified = (word)about.st_mtime * 1000000000 + (word)about.st_mtimespec.tv_nsec;
#else
    *modified = (word)about.st_mtime * 1000000000 + (word)about.st_mtim.tv_nsec;
#endif
    if (S_ISLNK(about.st_mode)) return QS_LINK;
    if (S_ISDIR(about.st_mode)) return QS_FOLDER;
    return S_ISREG(about.st_mode) ? QS_FILE : QS_SPECIAL_FILE;
}

static int qs_create(const char *path, int what) {
    if (what == QS_PRIVATE_FOLDER) return mkdir(path, 0700);
    int permissions = what == QS_PRIVATE_FILE ? 0600 : 0666;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    return descriptor < 0 ? -1 : close(descriptor);
}

static int qs_copy_permissions(const char *from, const char *to) {
    struct stat about;
    return stat(from, &about) < 0 ? -1 : chmod(to, about.st_mode & 0777);
}
