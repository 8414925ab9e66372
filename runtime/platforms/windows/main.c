/* The start and end of a process, on Windows. Streams are binary, and arguments are UTF-8.
 *
 * Needs: base.c and platforms/process.c. */

#include <shellapi.h>
#ifdef _MSC_VER
#pragma comment(lib, "shell32")
#endif

static char *qs_reserved;
static size_t qs_reserved_size, qs_stack_size;
static UINT qs_console_input, qs_console_output;

static int qs_extend_heap(const char *end) { return qs_commit(end); }

/* The console outlives the program, and so gets its own encodings back. */
static void qs_restore_console(void) {
    SetConsoleCP(qs_console_input);
    SetConsoleOutputCP(qs_console_output);
}

static void qs_halt(int status) {
    qs_restore_console();
    qs_end_process(status);
}

static LONG WINAPI qs_on_exception(EXCEPTION_POINTERS *exception) {
    DWORD code = exception->ExceptionRecord->ExceptionCode;
    if (code == EXCEPTION_ACCESS_VIOLATION) qs_crash(QS_BAD_ADDRESS);
#ifdef QS_FOREIGN
    if (code == EXCEPTION_INT_DIVIDE_BY_ZERO || code == EXCEPTION_INT_OVERFLOW ||
        code == EXCEPTION_ILLEGAL_INSTRUCTION || code == EXCEPTION_PRIV_INSTRUCTION ||
        code == EXCEPTION_BREAKPOINT)
        qs_crash("a trap");
#endif
    return EXCEPTION_CONTINUE_SEARCH;
}

#ifdef QS_HEADERS
#include <signal.h>

static void qs_on_abort(int number) { qs_crash("aborted"); }
#endif

static DWORD WINAPI qs_start(void *unused) {
    qs_stack_limit = qs_stack_pointer() - qs_stack_size / 8 * 7;
    SetUnhandledExceptionFilter(qs_on_exception);
#ifdef QS_HEADERS
    signal(SIGABRT, qs_on_abort);
    atexit(qs_restore_console);
#endif
    qs_run_and_exit(qs_reserved, qs_reserved_size);
    return 0;
}

/* Gives the thread, or NULL if there is not room for one part in `divisor` of both limits. */
static HANDLE qs_try_to_start(size_t divisor) {
    if (qs_reserved) VirtualFree(qs_reserved, 0, MEM_RELEASE);
    qs_reserved_size = (QS_HEAP_MIB + divisor - 1) / divisor * QS_MIB;
    qs_reserved = qs_reserve_pages(qs_reserved_size);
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
