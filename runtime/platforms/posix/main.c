/* The start and end of a process, on POSIX.
 *
 * Needs: memory.c and platforms/process.c. */

#include <signal.h>

static void qs_halt(int status) { qs_end_process(status); }

static void qs_on_crash(int number, siginfo_t *information, void *context) {
    uintptr_t offset = (uintptr_t)information->si_addr - (uintptr_t)qs_space.guard;
#ifdef QS_HEADERS
    /* A child that C has forked dies as it would in a C program. Its buffers are its parent's. */
    if (qs_process_id() != qs_first_process) signal(number, SIG_DFL), raise(number);
#endif
    if (number != SIGSEGV && number != SIGBUS) qs_crash(number == SIGABRT ? "aborted" : "a trap");
    qs_crash(offset < QS_GUARD_BYTES ? "out of stack" : QS_BAD_ADDRESS);
}

static void qs_catch_crashes(void) {
    static const int crashes[] = {
        SIGSEGV, SIGBUS,
#ifdef QS_FOREIGN
        SIGABRT, SIGFPE, SIGILL, SIGTRAP, SIGSYS,
#endif
    };
    static char handler_stack[1 << 16];
    stack_t stack;
    struct sigaction action;
    memset(&stack, 0, sizeof stack);
    stack.ss_sp = handler_stack;
    stack.ss_size = sizeof handler_stack;
    sigaltstack(&stack, NULL);
    memset(&action, 0, sizeof action);
    action.sa_sigaction = qs_on_crash;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
#ifdef QS_FOREIGN
    /* `qs_crash` is ready for a second crash. */
    action.sa_flags |= SA_NODEFER;
#endif
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        sigaction(crashes[i], &action, NULL);
}

static void qs_do_nothing(int number) {}

/* Has a write fail with an error, where the signal `number` would end the process. A child inherits
 * an ignored signal but not a handler, so this way it gets what our parent gave us. */
static void qs_survive_signal(int number) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) || action.sa_handler != SIG_DFL) return;
    action.sa_handler = qs_do_nothing;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, NULL);
}

/* The system may give a signal to any thread that does not block it. The main thread only waits,
 * so it blocks them all, and the program's thread takes over the mask that it started with. */
#ifdef __QSCM_CC__
#define qs_block_signals() (void)0
#define qs_accept_signals() (void)0
#else
static sigset_t qs_first_mask;

static void qs_block_signals(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &qs_first_mask);
}

#define qs_accept_signals() pthread_sigmask(SIG_SETMASK, &qs_first_mask, NULL)
#endif

static void *qs_start(void *unused) {
    qs_catch_crashes();
    qs_survive_signal(SIGPIPE);
    qs_survive_signal(SIGXFSZ);
    qs_accept_signals();
    qs_run_and_exit(qs_space.start, qs_space.heap_size);
    return NULL;
}

int main(int count, char **arguments) {
    qs_set_arguments(count, arguments);
    qs_block_signals();
    qs_run_thread(qs_start);
    qs_fault("out of memory");
    return QS_FAULT_STATUS;
}
