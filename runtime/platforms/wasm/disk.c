/* What optional/disk.c needs of WASI, which has no permissions.
 *
 * Needs: files.c and optional/disk.c. */

static int qs_examine_entry(const char *path, word *modified) {
    enum { FOLDER = 3, FILE = 4, LINK = 7 };
    word about[8];
    int folder = __granted_folder(&path);
    if (folder < 0) return -1;
    if (__outcome(__wasi_path_filestat_get(folder, 0, path, strlen(path), about))) return -1;
    *modified = about[6];
    char kind = (char)about[2];
    if (kind == LINK) return QS_LINK;
    return kind == FILE ? QS_FILE : kind == FOLDER ? QS_FOLDER : QS_SPECIAL_FILE;
}

static int qs_create(const char *path, int what) {
    if (what == QS_PRIVATE_FOLDER) return qs_make_folder(path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL);
    return descriptor < 0 ? -1 : close(descriptor);
}

static int qs_copy_permissions(const char *from, const char *to) { return 0; }
