/* Signals. In WebAssembly only `raise` sends one, and there is only that and `signal`. */
#pragma once

#include <sys/types.h>

#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))-1)
enum { SIGHUP = 1, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGKILL, SIGUSR1 };
enum { SIGSEGV = 11, SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGCHLD = 17, SIGXFSZ = 25 };
enum { SIGSYS = 31, NSIG = 65 };
enum { SA_SIGINFO = 4, SA_ONSTACK = 1 << 27, SA_RESTART = 1 << 28, SA_NODEFER = 1 << 30 };

typedef int sig_atomic_t;
typedef unsigned long long sigset_t;
typedef struct { int si_signo, si_errno, si_code; void *si_addr; } siginfo_t;
typedef struct { void *ss_sp; int ss_flags; size_t ss_size; } stack_t;

struct sigaction {
    union { void (*sa_handler)(int), (*sa_sigaction)(int, siginfo_t *, void *); };
    int sa_flags;
    sigset_t sa_mask;
};

#define sigemptyset(set) (*(set) = 0)
void (*signal(int number, void (*handler)(int)))(int);
int raise(int number), kill(pid_t process, int number);
int sigaction(int number, const struct sigaction *action, struct sigaction *before);
int sigaltstack(const stack_t *stack, stack_t *before);
