/* Windows. Streams are binary, and paths and arguments are UTF-8. */

#define WIN32_LEAN_AND_MEAN
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <windows.h>

#include <shellapi.h>
#ifdef _MSC_VER
#pragma comment(lib, "shell32")
#endif

/* The heap is reserved, and then committed up to `qs_committed`. */
static char *qs_reserved, *qs_committed;
static size_t qs_reserved_size, qs_stack_size;
static uintptr_t qs_stack_limit;
static UINT qs_console_input, qs_console_output;

/* The system leaves too little stack to report an overflow, so calls check for one first. */
#define qs_check_stack() qs_stay_above(qs_stack_limit)

static int qs_extend_heap(const char *end) {
    if (end <= qs_committed) return 1;
    size_t step = ((size_t)(end - qs_committed) + QS_MIB - 1) / QS_MIB * QS_MIB;
    if (!VirtualAlloc(qs_committed, step, MEM_COMMIT, PAGE_READWRITE)) return 0;
    qs_committed += step;
    return 1;
}

/* The console outlives the program, and so gets its own encodings back. */
static void qs_halt(int status) {
    SetConsoleCP(qs_console_input);
    SetConsoleOutputCP(qs_console_output);
    _exit(status);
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
    int descriptor = _wopen(wide, _O_BINARY | flags, _S_IREAD | _S_IWRITE);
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

static LONG WINAPI qs_on_exception(EXCEPTION_POINTERS *exception) {
    if (exception->ExceptionRecord->ExceptionCode == EXCEPTION_ACCESS_VIOLATION)
        qs_fault(QS_BAD_ADDRESS);
    return EXCEPTION_CONTINUE_SEARCH;
}

static DWORD WINAPI qs_start(void *unused) {
    qs_stack_limit = qs_stack_pointer() - qs_stack_size / 8 * 7;
    SetUnhandledExceptionFilter(qs_on_exception);
    qs_run_and_exit(qs_reserved, qs_reserved_size);
    return 0;
}

/* Gives the thread, or NULL if there is not room for one part in `divisor` of both limits. */
static HANDLE qs_try_to_start(size_t divisor) {
    if (qs_reserved) VirtualFree(qs_reserved, 0, MEM_RELEASE);
    qs_reserved_size = (QS_HEAP_MIB + divisor - 1) / divisor * QS_MIB;
    qs_reserved = qs_committed =
        (char *)VirtualAlloc(NULL, qs_reserved_size, MEM_RESERVE | MEM_TOP_DOWN, PAGE_READWRITE);
    if (!qs_reserved) return NULL;
    qs_stack_size = (QS_STACK_MIB + divisor - 1) / divisor * QS_MIB;
    return CreateThread(NULL, qs_stack_size, qs_start, NULL, STACK_SIZE_PARAM_IS_A_RESERVATION,
                        NULL);
}

int main(void) {
    int count = 0;
    qs_console_input = GetConsoleCP();
    qs_console_output = GetConsoleOutputCP();
    SetConsoleCP(CP_UTF8);
    SetConsoleOutputCP(CP_UTF8);
    for (int descriptor = 0; descriptor < 3; descriptor++) _setmode(descriptor, _O_BINARY);
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    char **arguments = (char **)malloc(((size_t)count + 1) * sizeof *arguments);
    for (int i = 0; i < count && arguments; i++) arguments[i] = qs_to_utf8(wide[i]);
    qs_set_arguments(count, arguments);
    HANDLE thread = NULL;
    for (size_t divisor = 1; divisor <= 256 && arguments && !thread; divisor *= 2)
        thread = qs_try_to_start(divisor);
    if (thread) WaitForSingleObject(thread, INFINITE);
    qs_fault("out of memory");
    return QS_FAULT_STATUS;
}
