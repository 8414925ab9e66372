/* What optional/disk.c needs of Windows, where a new file has its folder's permissions.
 *
 * Needs: files.c and optional/disk.c. */

static int qs_examine_entry(const char *path, word *modified) {
    const word seconds_from_1601_to_1970 = 11644473600;
    WIN32_FILE_ATTRIBUTE_DATA about;
    wchar_t *wide = qs_to_utf16(path);
    if (qs_finish_call(GetFileAttributesExW(wide, GetFileExInfoStandard, &about), wide)) return -1;
    FILETIME written = about.ftLastWriteTime;
    word steps = (word)written.dwHighDateTime << 32 | written.dwLowDateTime;
    *modified = steps * 100 - seconds_from_1601_to_1970 * 1000000000;
    if (about.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) return QS_LINK;
    return about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? QS_FOLDER : QS_FILE;
}

static int qs_create(const char *path, int what) {
    if (what == QS_PRIVATE_FOLDER) return qs_make_folder(path);
    wchar_t *wide = qs_to_utf16(path);
    int descriptor = _wopen(wide, _O_WRONLY | _O_CREAT | _O_EXCL, _S_IREAD | _S_IWRITE);
    int error = errno;
    free(wide);
    return descriptor < 0 ? (errno = error, -1) : _close(descriptor);
}

static int qs_copy_permissions(const char *from, const char *to) { return 0; }
