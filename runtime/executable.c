/* The program as a process of its own. */

#include <signal.h>
#include <unistd.h>

/* Running out of stack hits a guard page, so a call has nothing to check. */
#define qs_check_stack() (void)0

static void qs_halt(int status) { _exit(status); }

static size_t qs_read_input(unsigned char *bytes, size_t size) {
    ssize_t count;
    while ((count = read(0, bytes, size)) < 0)
        if (errno == EBADF) return 0;
        else if (errno != EINTR) qs_fault("cannot read standard input");
    return (size_t)count;
}

static int qs_write_all(int descriptor, const unsigned char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, bytes + done, size - done);
        if (count < 0 && errno != EINTR) return 0;
        if (count > 0) done += (size_t)count;
    }
    return 1;
}

static void qs_write_output(const unsigned char *bytes, size_t size) {
    /* A stream that was never open is empty, or discards, as it is for the interpreter. */
    if (qs_write_all(1, bytes, size) || errno == EBADF) return;
    if (errno == EPIPE) qs_halt(0);
    qs_fault(errno == ENOSPC ? "cannot write standard output: no space left on device"
                             : "cannot write standard output");
}

static void qs_write_error(const unsigned char *bytes, size_t size) {
    qs_write_all(2, bytes, size);
}

static void qs_on_bad_address(int number, siginfo_t *information, void *context) {
    uintptr_t offset = (uintptr_t)information->si_addr - (uintptr_t)qs_space.guard;
    qs_fault(offset < QS_GUARD_BYTES ? "out of stack"
                                     : "invalid memory access; `qscm run` can show the cause");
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
    action.sa_sigaction = qs_on_bad_address;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    qs_exit(QS_EXIT_STATUS(qs_run(qs_space.start, qs_space.heap_size)));
    return NULL;
}

int main(int count, char **arguments) {
    qs_arguments = arguments + 1;
    qs_argument_count = count > 1 ? (word)count - 1 : 0;
    qs_run_thread(qs_start);
    qs_fault("out of memory");
    return QS_FAULT_STATUS;
}
