/* The start and end of a process, on POSIX. */

#include <signal.h>

static void qs_halt(int status) { qs_end_process(status); }

static void qs_on_crash(int number, siginfo_t *information, void *context) {
    uintptr_t offset = (uintptr_t)information->si_addr - (uintptr_t)qs_space.guard;
    if (number != SIGSEGV && number != SIGBUS) qs_crash(number == SIGABRT ? "aborted" : "a trap");
    qs_crash(offset < QS_GUARD_BYTES ? "out of stack" : QS_BAD_ADDRESS);
}

static void *qs_start(void *unused) {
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
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
#ifdef QS_FOREIGN
    sigaction(SIGABRT, &action, NULL);
    sigaction(SIGFPE, &action, NULL);
    sigaction(SIGILL, &action, NULL);
#endif
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    qs_run_and_exit(qs_space.start, qs_space.heap_size);
    return NULL;
}

int main(int count, char **arguments) {
    qs_set_arguments(count, arguments);
    qs_run_thread(qs_start);
    qs_fault("out of memory");
    return QS_FAULT_STATUS;
}
