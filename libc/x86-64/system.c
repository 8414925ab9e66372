/* Linux on x86-64. `__builtin_code` puts its bytes in a function that has saved every register
 * that a caller needs, and gives what they leave in rax. The first argument is at [rbp+16]. */

#include <poll.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <time.h>

long __builtin_code(const char *bytes);

int errno;
char **environ;

static long system_call(long number, long a, long b, long c, long d, long e, long f) {
    long result =
        __builtin_code("\x48\x8b\x45\x10\x48\x8b\x7d\x18" /* mov rax, number; mov rdi, a */
                       "\x48\x8b\x75\x20\x48\x8b\x55\x28" /* mov rsi, b; mov rdx, c */
                       "\x4c\x8b\x55\x30\x4c\x8b\x45\x38" /* mov r10, d; mov r8, e */
                       "\x4c\x8b\x4d\x40\x0f\x05");       /* mov r9, f; syscall */
    return result < 0 && result > -4096 ? (errno = -result, -1) : result;
}

#define SEVEN(number, a, b, c, d, e, f, ...) system_call(number, a, b, c, d, e, f)
#define CALL(...) SEVEN(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define THIRD(type) (*(type *)__variadic_arguments)

ssize_t read(int descriptor, void *bytes, size_t size) { return CALL(0, descriptor, bytes, size); }
ssize_t write(int file, const void *bytes, size_t size) { return CALL(1, file, bytes, size); }
int open(const char *path, int flags, ...) { return CALL(2, path, flags, THIRD(int)); }
int close(int descriptor) { return CALL(3, descriptor); }
int poll(struct pollfd *waits, size_t count, int time) { return CALL(7, waits, count, time); }
off_t lseek(int descriptor, off_t offset, int whence) {
    return CALL(8, descriptor, offset, whence);
}
int mprotect(void *start, size_t size, int access) { return CALL(10, start, size, access); }
int munmap(void *start, size_t size) { return CALL(11, start, size); }
int isatty(int descriptor) { return !CALL(16, descriptor, 0x5401, (char[64]){0}); }
int madvise(void *start, size_t size, int advice) { return CALL(28, start, size, advice); }
int fcntl(int descriptor, int command, ...) { return CALL(72, descriptor, command, THIRD(long)); }
int unlink(const char *path) { return CALL(87, path); }
int sigaltstack(const stack_t *stack, stack_t *before) { return CALL(131, stack, before); }
int clock_gettime(clockid_t clock, struct timespec *now) { return CALL(228, clock, now); }
void _Exit(int status) { CALL(231, status); }

void *mmap(void *start, size_t size, int access, int flags, int descriptor, off_t offset) {
    return CALL(9, start, size, access, flags, descriptor, offset);
}

static void *more_memory(size_t size) {
    long start = (CALL(12) + 15) & -16;
    return CALL(12, start + size) == start + size ? (void *)start : NULL;
}

static struct sigaction actions[NSIG];

/* The kernel passes three arguments in registers. */
static void deliver(void) {
    long number = __builtin_code("\x48\x89\xf8");      /* mov rax, rdi */
    long information = __builtin_code("\x48\x89\xf0"); /* mov rax, rsi */
    long context = __builtin_code("\x48\x89\xd0");     /* mov rax, rdx */
    actions[number].sa_sigaction(number, (siginfo_t *)information, (void *)context);
}

static void resume(void) {
    __builtin_code("\xc9\xb8\x0f\0\0\0\x0f\x05"); /* leave; mov eax, 15; syscall */
}

int sigaction(int number, const struct sigaction *action, struct sigaction *before) {
    enum { HAS_RESUMER = 1 << 26 };
    if (number <= 0 || number >= NSIG) return errno = EINVAL, -1;
    struct sigaction earlier = actions[number];
    /* Only the kernel knows of a signal that the parent process has left ignored. */
    long inherited[4];
    if (before && !CALL(13, number, NULL, inherited, sizeof(sigset_t)) && inherited[0] == 1)
        earlier.sa_handler = SIG_IGN;
    if (action) {
        long handler = (actions[number] = *action).sa_handler;
        long given[] = {handler > 1 ? (long)deliver : handler, action->sa_flags | HAS_RESUMER,
                        (long)resume, action->sa_mask};
        if (CALL(13, number, given, NULL, sizeof(sigset_t))) return -1;
    }
    if (before) *before = earlier;
    return 0;
}

void (*signal(int number, void (*handler)(int)))(int) {
    struct sigaction action = {{handler}, SA_RESTART};
    return sigaction(number, &action, &action) ? SIG_ERR : action.sa_handler;
}

/* The function that calls this keeps nothing in registers, and restores them all. */
int setjmp(jmp_buf place) {
    void **frame = __builtin_code("\x48\x89\xe8"); /* mov rax, rbp */
    return place[0] = frame[0], place[1] = frame + 2, place[2] = frame[1], 0;
}

void longjmp(jmp_buf place, int value) {
    value += !value;
    __builtin_code("\x48\x8b\x4d\x10\x8b\x45\x18"       /* mov rcx, place; mov eax, value */
                   "\x48\x8b\x29\x48\x8b\x61\x08"       /* mov rbp, [rcx]; mov rsp, [rcx+8] */
                   "\xff\x61\x10");                     /* jmp [rcx+16] */
}

void __call_on_stack(void *(*function)(void *), void *top) {
    __builtin_code("\x48\x8b\x65\x18\x6a\0\xff\x55\x10"); /* mov rsp, top; push 0; call function */
}

/* mov rdi, to; mov rsi, from; mov eax, from; mov rcx, size; and then rep movsb or rep stosb */
#define REPEAT(code) \
    __builtin_code("\x48\x8b\x7d\x10\x48\x8b\x75\x18\x8b\x45\x18\x48\x8b\x4d\x20" code)
static void copy_run(void *to, const void *from, size_t size) { REPEAT("\xf3\xa4"); }
static void fill_run(void *to, int byte, size_t size) { REPEAT("\xf3\xaa"); }

void *memmove(void *to, const void *from, size_t size) {
    size_t done = 0;
    if ((size_t)(to - from) < size) {
        for (; size >= 8; size -= 8) *(long *)(to + size - 8) = *(long *)(from + size - 8);
        while (size--) ((char *)to)[size] = ((char *)from)[size];
    } else if (size >= 256 && (size_t)(from - to) >= 256) {
        copy_run(to, from, size);
    } else {
        for (; done + 8 <= size; done += 8) *(long *)(to + done) = *(long *)(from + done);
        for (; done < size; done++) ((char *)to)[done] = ((char *)from)[done];
    }
    return to;
}

void *memset(void *to, int byte, size_t size) {
    if (size >= 256) return fill_run(to, byte, size), to;
    for (; size >= 8; size -= 8) *(long *)(to + size - 8) = (byte & 255) * 0x0101010101010101;
    while (size--) ((char *)to)[size] = byte;
    return to;
}

/* The processor converts only signed integers. The compiler calls these. */
#define FROM_UNSIGNED(type, x) ((long)x >= 0 ? (type)(long)x : 2 * (type)(long)(x >> 1 | (x & 1)))
float __unsigned_to_float(unsigned long x) { return FROM_UNSIGNED(float, x); }
double __unsigned_to_double(unsigned long x) { return FROM_UNSIGNED(double, x); }
unsigned long __double_to_unsigned(double x) {
    return x < 0x1p63 ? (long)x : (long)(x - 0x1p63) ^ LONG_MIN;
}

static char **environment(void) { return environ; }

int main();

/* The kernel leaves the count of arguments on the stack, and then those and the environment. */
void _start(void) {
    long *count = __builtin_code("\x48\x8d\x45\x08"); /* lea rax, [rbp+8] */
    exit(main((int)*count, count + 1, environ = (char **)count + *count + 2));
}
