/* The interpreter's side of a call of C, which the build script links into qscm. It is C because
 * leaving C's frames, after a crash or a fault in a callback, takes `longjmp`. */

#define _DEFAULT_SOURCE 1
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef uint64_t word;
typedef word (*entry)(const word *values);

/* As in src/toolchain/foreign/native.rs. */
struct call {
    const entry *entry;
    const word *values;
    word result;
    void *context;
    /* It gives 0 to abandon the call. */
    int (*call_back)(struct call *call, const entry *entry, int parameter, const word *values);
};

enum { RETURNED = 0, ABANDONED = -1, FAULT_STATUS = 70 };

struct guard {
    struct call *call;
    sigjmp_buf escape;
    volatile sig_atomic_t is_in_c, outcome;
};

static __thread struct guard *innermost;
static __thread struct state { int errno_copy; const char *latest_call; } state;
static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
static struct sigaction earlier[sizeof crashes / sizeof *crashes];
static volatile sig_atomic_t owns_process;

static void give_up(const char *message) {
    fflush(stdout);
    fprintf(stderr, "error: %s\n", message);
    if (state.latest_call)
        fprintf(stderr, "  = note: the last call was of `%s`\n", state.latest_call);
    _exit(FAULT_STATUS);
}

static void escape(struct guard *guard, int outcome) {
    guard->outcome = outcome;
    siglongjmp(guard->escape, 1);
}

static void on_crash(int number, siginfo_t *information, void *context) {
    if (innermost && innermost->is_in_c) escape(innermost, number);
    if (owns_process) give_up("the interpreter has crashed, so C has probably damaged its memory");
    struct sigaction *action = earlier;
    while (crashes[action - earlier] != number) action++;
    if (action->sa_flags & SA_SIGINFO) action->sa_sigaction(number, information, context);
    else if (action->sa_handler == SIG_DFL) signal(number, SIG_DFL), raise(number);
    else if (action->sa_handler != SIG_IGN) action->sa_handler(number);
}

static void catch_crashes(void) {
    struct sigaction action;
    memset(&action, 0, sizeof action);
    action.sa_sigaction = on_crash;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        sigaction(crashes[i], &action, &earlier[i]);
}

void qscm_catch_crashes(int is_owner) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    owns_process |= is_owner;
    pthread_once(&once, catch_crashes);
}

/* Gives RETURNED, ABANDONED or the number of a signal. */
int qscm_call(struct call *call) {
    struct guard guard, *outer = innermost;
    guard.call = call;
    guard.outcome = RETURNED;
    if (!sigsetjmp(guard.escape, 0)) {
        guard.is_in_c = 1;
        innermost = &guard;
        call->result = (*call->entry)(call->values);
    }
    innermost = outer;
    return guard.outcome;
}

word qscm_call_back(const entry *lender, int parameter, const word *values) {
    struct guard *guard = innermost;
    if (!guard || !guard->is_in_c)
        give_up("C has used a callback after its call returned, or on another thread");
    guard->is_in_c = 0;
    if (!guard->call->call_back(guard->call, lender, parameter, values)) escape(guard, ABANDONED);
    guard->is_in_c = 1;
    return guard->call->result;
}

struct state *qscm_state(void) { return &state; }

/* Gives 0 if C's standard output has failed. With no `bytes`, it flushes that. */
int qscm_write_output(const char *bytes, size_t size) {
    if (bytes ? fwrite(bytes, 1, size, stdout) == size : !fflush(stdout)) return 1;
    return clearerr(stdout), 0;
}
