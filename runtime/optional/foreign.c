/* Calls of C from a compiled program, and the calls that come back.
 *
 * Needs: the core, crossing.c, rescue.c and platforms/descriptors.c. */

/* A closure that has been passed to C as a callback. It is valid only until the call that
 * received it returns, and this record is in that call's stack frame. */
struct qs_callback {
    word closure;
    /* A list of its results, which C may still be using. */
    word lent;
    int site;
    struct qs_callback *outer;
};

#if defined __GNUC__ && !defined _WIN32 && !defined __wasm__
static __thread struct qs_callback *qs_callbacks;
#else
static struct qs_callback *qs_callbacks;
#endif

/* The runtime's own calls may change `errno`. So a program that reads `errno` reads a copy,
 * which is made after each call of C. */
static int qs_errno;
#ifdef QS_ERRNO
#define qs_copy_errno(to, from) ((to) = (from))
#else
#define qs_copy_errno(to, from) (void)0
#endif

static void qs_check_c_output(void) {
    int error = errno;
    clearerr(stdout);
    qs_check_output(error);
}

/* After a crash, or while C is ending the process, C's `exit` must not be called. */
static volatile int qs_has_crashed, qs_is_exiting;

static void qs_flush_c_output(void) {
    if (qs_has_crashed) qs_rescue_c_output();
    else if (fflush(stdout)) qs_check_c_output();
}

/* Before C runs, the program's buffered output moves into C's `stdout` buffer. That keeps the
 * two in order without a system call. */
static QS_NOINLINE void qs_hand_over_output(void) {
    unsigned count = qs_output_count;
    qs_output_count = 0;
    if (fwrite(qs_output, 1, count, stdout) < count) qs_check_c_output();
    if (qs_error_count) qs_flush();
}

#define qs_has_output() qs_unlikely(qs_output_count | qs_error_count)
#ifndef QS_STREAMS
#define qs_before_c() (void)0
#elif defined __wasm__ && defined QS_IMPORTS
#define qs_before_c() (qs_has_output() ? qs_flush() : (void)0)
#else
#define qs_before_c() (qs_has_output() ? qs_hand_over_output() : (void)0)
#endif

/* A module's host puts its strings in blocks from `qscm_allocate`. See platforms/wasm/base.c. */
#ifdef __wasm__
static inline void qs_host_has_answered(void) { qs_collector.lent = 0; }
#else
#define qs_host_has_answered() (void)0
#endif

/* Between its calls, a library has no caller to tell of a fault. */
#ifdef QS_LIBRARY
static int qs_can_fault(void);
#else
#define qs_can_fault() 1
#endif

#define qs_enter_c(name)                                    \
    const char *qs_outer_call = qs_c_call;                  \
    struct qs_callback *qs_outer_callbacks = NULL;          \
    qs_before_c(), qs_copy_errno(errno, qs_errno), qs_c_call = name

#define qs_lend_callback(variable, site, closure)                  \
    struct qs_callback variable = {closure, 0, site, qs_callbacks}; \
    if (!qs_outer_callbacks) qs_outer_callbacks = &variable;       \
    qs_callbacks = &variable

/* Macros are expanded after the user's headers, which may have a macro with a member's name. So
 * they reach members through functions. */
static inline void qs_take_back(struct qs_callback *first) { qs_callbacks = first->outer; }
static inline word qs_closure_of(struct qs_callback *callback) { return callback->closure; }

#define qs_leave_c(has_callbacks)                                  \
    if (has_callbacks) qs_take_back(qs_outer_callbacks);           \
    qs_copy_errno(qs_errno, errno), qs_c_call = qs_outer_call, qs_host_has_answered()

/* Copies a string from C into a new block. `text` may itself be in a block that nothing else
 * keeps alive during the allocation. */
static word qs_take_string(const char *text) {
    if (!text) return 0;
    word source = qs_word(text), copy = qs_copy_string(text, strlen(text));
    (void)qs_keep(source);
    return copy;
}

static struct qs_callback *qs_callback_at(int site) {
    struct qs_callback *callback = qs_callbacks;
    while (callback && callback->site != site) callback = callback->outer;
    if (!callback) {
        if (qs_can_fault())
            qs_fault("C has used a callback after its call returned, or on another thread");
        return NULL;
    }
    qs_check_stack();
    qs_copy_errno(qs_errno, errno);
    return callback;
}

#define qs_find_callback(site, count, otherwise)                \
    struct qs_callback *qs_found = qs_callback_at(site);        \
    if (!qs_found) otherwise;                                   \
    qs_value qs_callee = qs_closure_of(qs_found)

#define qs_call_closure(type, ...) qs_finish(((type)qs_code_of(qs_callee))(qs_callee, __VA_ARGS__))
#define qs_call_back(...) qs_return_to_c(qs_call_closure(__VA_ARGS__))
#define qs_lend_bytes(value) qs_lend(qs_found, value)
#define qs_lend_string qs_lend_bytes

static inline word qs_return_to_c(word result) {
    return qs_before_c(), qs_copy_errno(errno, qs_errno), result;
}

static word qs_lend(struct qs_callback *callback, word value) {
    callback->lent = qs_cons(value, callback->lent);
    return value;
}

#define qs_export(index, closure) (qs_exports[index] = (closure))
