/* Memory and files, on Windows. Files are binary, and paths are UTF-8.
 *
 * Needs: platforms/native.c. */

#define WIN32_LEAN_AND_MEAN
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <windows.h>

/* The heap is reserved, and then committed up to `qs_committed`. */
static char *qs_committed, *qs_reserved_end;

static char *qs_reserve_pages(size_t size) {
    qs_committed = (char *)VirtualAlloc(NULL, size, MEM_RESERVE | MEM_TOP_DOWN, PAGE_READWRITE);
    qs_reserved_end = qs_committed ? qs_committed + size : NULL;
    return qs_committed;
}

static int qs_commit(const char *end) {
    if (end <= qs_committed) return 1;
    size_t step = ((size_t)(end - qs_committed) + QS_MIB - 1) / QS_MIB * QS_MIB;
    step = qs_least(step, (size_t)(qs_reserved_end - qs_committed));
    if (!VirtualAlloc(qs_committed, step, MEM_COMMIT, PAGE_READWRITE)) return 0;
    qs_committed += step;
    return 1;
}

/* These two give text from `malloc`. */
static wchar_t *qs_to_utf16(const char *text) {
    int count = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
    wchar_t *wide = (wchar_t *)malloc((size_t)count * sizeof *wide);
    if (!wide) qs_fault("out of memory");
    MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, count);
    return wide;
}

static char *qs_to_utf8(const wchar_t *wide) {
    int count = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *text = (char *)malloc((size_t)count);
    if (!text) qs_fault("out of memory");
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, count, NULL, NULL);
    return text;
}

static int qs_open(const char *path, int mode_letter) {
    int writing = _O_WRONLY | _O_CREAT | (mode_letter == 'a' ? _O_APPEND : _O_TRUNC);
    wchar_t *wide = qs_to_utf16(path);
    DWORD attributes = GetFileAttributesW(wide);
    int flags = mode_letter == 'r' ? _O_RDONLY : mode_letter == '+' ? _O_RDWR : writing;
    int descriptor = _wopen(wide, _O_BINARY | _O_NOINHERIT | flags, _S_IREAD | _S_IWRITE);
    int error = errno;
    free(wide);
    int is_folder = attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY;
    errno = is_folder ? EISDIR : error;
    return descriptor;
}

static int qs_read(int descriptor, unsigned char *bytes, int size) {
    return _read(descriptor, bytes, (unsigned)size);
}

static int qs_write(int descriptor, const unsigned char *bytes, int size) {
    int count = _write(descriptor, bytes, (unsigned)size);
    DWORD cause = count < 0 ? GetLastError() : 0;
    if (cause == ERROR_NO_DATA || cause == ERROR_BROKEN_PIPE || cause == ERROR_PIPE_NOT_CONNECTED)
        errno = EPIPE;
    return count;
}

static int qs_close(int descriptor) { return _close(descriptor); }
