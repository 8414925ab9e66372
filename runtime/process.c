/* The program as a process of its own, on any platform. */

#include <stdlib.h>

#define QS_BAD_ADDRESS "invalid memory access; `qscm run` can show the cause"

/* C may have its own files to flush, unless it has crashed. */
#ifdef QS_FOREIGN
static int qs_has_crashed;
#define qs_end_process(status) (qs_has_crashed ? _Exit(status) : exit(status))
#define qs_crash(message) (qs_has_crashed = 1, qs_fault_in_c(message))

static QS_NORETURN void qs_fault_in_c(const char *message) {
    if (qs_c_call) qs_say("error: the call of `"), qs_say(qs_c_call), qs_say("` has crashed\n");
    qs_fault(message);
}
#else
#define qs_end_process _Exit
#define qs_crash qs_fault
#endif

static void qs_set_arguments(int count, char **arguments) {
    qs_arguments = arguments + 1;
    qs_argument_count = count > 1 ? (word)count - 1 : 0;
}

static void qs_run_and_exit(char *heap, size_t size) {
    word value = qs_run(heap, size);
#ifndef QS_EXIT_VALUE
    value = 0;
#endif
    qs_exit(value);
}
