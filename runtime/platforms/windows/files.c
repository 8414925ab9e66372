/* What optional/files.c needs of Windows.
 *
 * Needs: base.c and optional/files.c. */

#include <stdio.h>

/* Frees `wide`, and gives 0, or else -1 with errno set for the call that has just failed. */
static int qs_finish_call(BOOL has_succeeded, wchar_t *wide) {
    DWORD cause = GetLastError();
    free(wide);
    if (has_succeeded) return 0;
    switch (cause) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_DIRECTORY: return errno = ENOENT, -1;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION: return errno = EACCES, -1;
    case ERROR_ALREADY_EXISTS: return errno = EEXIST, -1;
    case ERROR_DIR_NOT_EMPTY: return errno = ENOTEMPTY, -1;
    case ERROR_DISK_FULL: return errno = ENOSPC, -1;
    default: return errno = EIO, -1;
    }
}

static int qs_seek(int descriptor, int64_t offset, int is_relative) {
    return _lseeki64(descriptor, offset, is_relative ? SEEK_CUR : SEEK_SET) < 0 ? -1 : 0;
}

static int qs_examine(const char *path, word *size) {
    WIN32_FILE_ATTRIBUTE_DATA about;
    wchar_t *wide = qs_to_utf16(path);
    if (qs_finish_call(GetFileAttributesExW(wide, GetFileExInfoStandard, &about), wide)) return -1;
    *size = (word)about.nFileSizeHigh << 32 | about.nFileSizeLow;
    return about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? QS_FOLDER : QS_FILE;
}

static int qs_remove(const char *path, int is_folder) {
    word size;
    if (!is_folder && qs_examine(path, &size) == QS_FOLDER) return errno = EISDIR, -1;
    wchar_t *wide = qs_to_utf16(path);
    return qs_finish_call(is_folder ? RemoveDirectoryW(wide) : DeleteFileW(wide), wide);
}

static int qs_rename(const char *from, const char *to) {
    wchar_t *source = qs_to_utf16(from), *target = qs_to_utf16(to);
    int result = qs_finish_call(MoveFileExW(source, target, MOVEFILE_REPLACE_EXISTING), source);
    free(target);
    return result;
}

static int qs_make_folder(const char *path) {
    wchar_t *wide = qs_to_utf16(path);
    return qs_finish_call(CreateDirectoryW(wide, NULL), wide);
}

static int qs_list_folder(const char *path) {
    WIN32_FIND_DATAW entry;
    if (!*path) return errno = ENOENT, -1;
    char *pattern = (char *)qs_bytes(qs_new(strlen(path) + 3));
    wchar_t *wide = qs_to_utf16(strcat(strcpy(pattern, path), "/*"));
    HANDLE search = FindFirstFileW(wide, &entry);
    if (qs_finish_call(search != INVALID_HANDLE_VALUE, wide)) return -1;
    do {
        char *name = qs_to_utf8(entry.cFileName);
        qs_add_name(name, strlen(name));
        free(name);
    } while (FindNextFileW(search, &entry));
    return FindClose(search), 0;
}

static word qs_environment(const char *name) {
    wchar_t *wide = qs_to_utf16(name);
    const wchar_t *found = _wgetenv(wide);
    char *value = found ? qs_to_utf8(found) : NULL;
    word copy = value ? qs_copy_string(value, strlen(value)) : 0;
    free(wide);
    free(value);
    return copy;
}

static word qs_os_clock(word is_monotonic) {
    const word billion = 1000000000, seconds_from_1601_to_1970 = 11644473600;
    LARGE_INTEGER count, rate;
    FILETIME now;
    if (is_monotonic && QueryPerformanceCounter(&count) && QueryPerformanceFrequency(&rate)) {
        word ticks = (word)count.QuadPart, each_second = (word)rate.QuadPart;
        return ticks / each_second * billion + ticks % each_second * billion / each_second;
    }
    GetSystemTimeAsFileTime(&now);
    word steps = (word)now.dwHighDateTime << 32 | now.dwLowDateTime;
    return steps * 100 - seconds_from_1601_to_1970 * billion;
}
