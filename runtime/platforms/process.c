/* The program as a process of its own, on any platform.
 *
 * Needs: the core, and with QS_FOREIGN optional/foreign.c. The platform's main.c calls it. */

#include <stdlib.h>

#define QS_BAD_ADDRESS "invalid memory access; `qscm run` can show the cause"

#ifdef QS_FOREIGN
/* C may have its own files to flush, unless it has crashed. */
static QS_NORETURN void qs_end_process(int status) {
    if (qs_has_crashed) _Exit(status);
    if (qs_is_exiting) fflush(NULL), _Exit(status);
    qs_is_exiting = 1;
    exit(status);
}

/* Saving the output may crash too, if C has damaged it. The second attempt only reports. */
static QS_NORETURN void qs_crash(const char *message) {
    static const unsigned char damaged[] = "error: C has crashed, and has damaged the output\n";
    if (qs_has_crashed++) {
        qs_write_error(damaged, sizeof damaged - 1);
        _Exit(QS_FAULT_STATUS);
    }
    if (qs_c_call) qs_say("error: the call of `"), qs_say(qs_c_call), qs_say("` has crashed\n");
    qs_fault(message);
}
#else
#define qs_end_process _Exit
#define qs_crash qs_fault
#endif

#ifdef QS_HEADERS
/* A child that C has forked has a copy of the buffers, which are its parent's to write. */
#if defined _WIN32 || defined __wasm__
#define qs_process_id() 0
#else
#define qs_process_id() (long)getpid()
#endif
static long qs_first_process;

/* C is ending the process. */
static void qs_save_output(void) {
    if (qs_is_exiting || qs_process_id() != qs_first_process) return;
    qs_is_exiting = 1;
    qs_flush();
    if (!qs_flush_files()) qs_halt(QS_FAULT_STATUS);
}

/* exits.c has the user's C call these, because the functions that they stand for run no handler. */
static QS_NORETURN void qs_exit_at_once(int status) { qs_save_output(), _Exit(status); }
#if defined __linux__ && !defined __QSCM_CC__
#define QS_HAS_QUICK_EXIT 1
static QS_NORETURN void qs_quick_exit(int status) { qs_save_output(), quick_exit(status); }
#endif

#ifdef __QSCM_CC__
/* In place of the C library's, which sends no signal. */
void abort(void) { qs_crash("aborted"); }
#endif
#endif

static void qs_set_arguments(int count, char **arguments) {
    qs_arguments = arguments + 1;
    qs_argument_count = count > 1 ? (word)count - 1 : 0;
}

static void qs_run_and_exit(char *heap, size_t size) {
#ifdef QS_HEADERS
    qs_first_process = qs_process_id();
    atexit(qs_save_output);
#endif
    word value = qs_run(heap, size);
#ifndef QS_EXIT_VALUE
    value = 0;
#elif defined QS_CHECKED
    if (qs_take_tag() != QS_INTEGER)
        qs_fail(0, "`--exit-value` needs an integer, but the last value is %v", value,
                qs_take_tag(), 0, 0);
#endif
    qs_exit(value);
}
