/* The interpreter's side of a call of C, which the build script links into qscm. It is C because
 * leaving C's frames, after a crash, an `exit` or a fault in a callback, takes `longjmp`. */

#define _GNU_SOURCE 1
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../optional/rescue.c"

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef uint64_t word;
typedef word (*entry)(const word *values);

/* As in src/toolchain/foreign/native.rs. */
struct call {
    const entry *entry;
    const word *values;
    /* After EXITED, this is the status. */
    word result;
    void *context;
    /* It gives 0 to abandon the call. */
    int (*call_back)(struct call *call, const entry *entry, int parameter, const word *values);
    /* It writes out the program's buffers, and gives 0 if it has had to report a failure. */
    int (*save_output)(struct call *call);
};

enum { RETURNED = 0, ABANDONED = -1, EXITED = -2, FAULT_STATUS = 70 };

struct guard {
    struct call *call;
    sigjmp_buf escape;
    volatile sig_atomic_t is_in_c, outcome;
};

static __thread struct guard *innermost;
static __thread struct state { int errno_copy; const char *latest_call; } state;

/* If the process is only there to run an interpreter, these are that thread's two variables. */
static struct guard **volatile owner;
static struct state *owners_state;
/* The process that last loaded some C. A child that C has forked has another number. */
static volatile pid_t loader;

static void escape(struct guard *guard, int outcome) {
    guard->outcome = outcome;
    siglongjmp(guard->escape, 1);
}

/* Crashes. */

static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
static struct sigaction earlier[COUNT(crashes)];

static void say(const char *text) {
    if (write(2, text, strlen(text)) < 0) _exit(FAULT_STATUS);
}

/* Signal handlers call this on a small stack, with memory damaged. If one of its steps crashes,
 * the handler comes here again, and goes on from the next step. */
static void give_up(const char *message) {
    static volatile sig_atomic_t attempts;
    int attempt = attempts++;
    if (attempt < 1) qs_rescue_c_output();
    if (attempt < 2) {
        say("error: "), say(message), say("\n");
        const char *name = (owner ? owners_state : &state)->latest_call;
        if (name) say("  = note: the last call was of `"), say(name), say("`\n");
    }
    _exit(FAULT_STATUS);
}

static void on_crash(int number, siginfo_t *information, void *context) {
    /* A child that C has forked dies as it would in a C program. Its buffers are its parent's. */
    if (getpid() != loader && (owner || innermost)) signal(number, SIG_DFL), raise(number);
    if (innermost && innermost->is_in_c) escape(innermost, number);
    if (owner) give_up("the interpreter has crashed, so C has probably damaged its memory");
    struct sigaction *action = earlier;
    while (crashes[action - earlier] != number) action++;
    if (action->sa_flags & SA_SIGINFO) action->sa_sigaction(number, information, context);
    else if (action->sa_handler == SIG_DFL) signal(number, SIG_DFL), raise(number);
    else if (action->sa_handler != SIG_IGN) action->sa_handler(number);
}

static void on_stuck_allocator(int number) {
    (void)number;
    give_up("C has crashed inside `malloc` or `free`, so it has probably damaged memory");
}

/* A crash inside the allocator leaves its lock taken, and the interpreter's next allocation would
 * wait for ever. So this makes one under a time limit, too large to be served without the lock. */
static void check_allocator(void) {
    struct sigaction action = {.sa_handler = on_stuck_allocator}, before;
    sigaction(SIGALRM, &action, &before);
    unsigned pending = alarm(2);
    void *volatile block = malloc(1 << 14);
    free(block);
    alarm(pending);
    sigaction(SIGALRM, &before, NULL);
}

/* Exits. */

/* As in shim-exits.c. */
enum { EXIT, QUICK_EXIT, EXIT_AT_ONCE };

/* The process is about to end. The interpreter's buffers can be used only while it waits for C. */
static void save_output(void) {
    struct guard *guard = innermost ? innermost : owner ? *owner : NULL;
    if (!guard || !guard->is_in_c || getpid() != loader) return;
    guard->is_in_c = 0;
    if (!guard->call->save_output(guard->call)) fflush(NULL), _exit(FAULT_STATUS);
}

/* A shim calls this in place of `exit` and its like. A host's process is not C's to end. */
void qscm_end(int way, int status) {
    if (!owner && innermost && innermost->is_in_c && getpid() == loader) {
        innermost->call->result = (word)status;
        escape(innermost, EXITED);
    }
    /* `exit` runs `save_output` itself, as it does when a shared library calls it. */
    if (way == EXIT) exit(status);
    save_output();
#ifndef __APPLE__
    if (way == QUICK_EXIT) quick_exit(status);
#endif
    _exit(status);
}

/* The signals of a failed write. */

static const int failed_writes[] = {SIGPIPE, SIGXFSZ};
static int was_ignored[COUNT(failed_writes)];

/* This runs before `main`, because Rust then ignores SIGPIPE and forgets what it inherited. */
__attribute__((constructor)) static void note_ignored_signals(void) {
    struct sigaction action;
    for (size_t i = 0; i < COUNT(failed_writes); i++)
        if (!sigaction(failed_writes[i], NULL, &action))
            was_ignored[i] = action.sa_handler == SIG_IGN;
}

static void do_nothing(int number) { (void)number; }

/* A child inherits an ignored signal, but not a handler. So with a handler that does nothing, the
 * write still fails with an error, and a child gets what our parent gave us. */
static void survive_failed_writes(void) {
    for (size_t i = 0; i < COUNT(failed_writes); i++) {
        struct sigaction action = {.sa_flags = SA_RESTART};
        action.sa_handler = was_ignored[i] ? SIG_IGN : do_nothing;
        sigaction(failed_writes[i], &action, NULL);
    }
}

/* Calls. */

static void install_handlers(void) {
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    action.sa_sigaction = on_crash;
    for (size_t i = 0; i < COUNT(crashes); i++) sigaction(crashes[i], &action, &earlier[i]);
    atexit(save_output);
}

/* Readies the process for C that is about to be loaded. */
void qscm_prepare(int owns_process) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (owns_process && !owner) owners_state = &state, owner = &innermost, survive_failed_writes();
    loader = getpid();
    pthread_once(&once, install_handlers);
}

/* Gives RETURNED, ABANDONED, EXITED or the number of a signal. */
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
    if (guard.outcome > 0 && owner) check_allocator();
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
