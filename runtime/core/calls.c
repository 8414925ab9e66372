/* Closures, and proper tail calls by way of a trampoline.
 *
 * A closure is a code pointer and then the values that it captures. Its code takes the closure,
 * a count of `hops`, and the arguments.
 *
 * C does not promise to make a tail call a jump, so a long chain of them could overflow the
 * stack. A tail call therefore passes hops + 1, and any other call passes 0. A function that
 * finds too many hops saves its arguments and returns at once. That unwinds the whole chain,
 * down to the `qs_finish` around the call that started it. `qs_finish` is the trampoline: it
 * starts the saved call again, on the now shallow stack.
 *
 * Needs: objects.c. */

typedef void (*qs_code)(void);

#define qs_code_of(closure) (*(const qs_code *)qs_bytes(closure))

static QS_INLINE word qs_closure(qs_code code, int count) {
    word *closure = qs_allocate_fields(count);
    *(qs_code *)(void *)closure = code;
    return qs_word(closure);
}

#ifdef __OPTIMIZE__
enum { QS_MAX_HOPS = 256 };
#else
enum { QS_MAX_HOPS = 16 };
#endif

/* The call that waits for the trampoline, or NULL. Nothing is allocated while it waits, so its
 * saved arguments need not be roots. */
static word (*qs_pending_call)(void);

#define qs_bounce(resume) (qs_pending_call = (resume), 0)

static QS_NOINLINE word qs_resume(void) {
    word result;
    do {
        word (*resume)(void) = qs_pending_call;
        qs_pending_call = NULL;
        /* The unwound frames may hold stale pointers. They are cleared once for each collection. */
        if (qs_unlikely(qs_collector.is_stack_stale)) {
            qs_collector.is_stack_stale = 0;
            qs_clear_dead_stack();
        }
        result = resume();
    } while (qs_pending_call);
    return result;
}

static QS_INLINE word qs_finish(word result) {
    return qs_unlikely(qs_pending_call) ? qs_resume() : result;
}

/* A C compiler may turn a function with one recursive call into a loop, which would never run
 * out of stack. Endless recursion must still be reported, so such a function uses `hops` to
 * count its depth, up to a number that no stack could hold. */
#define qs_check_depth(hops) if (qs_unlikely(hops > 1 << 28)) qs_fault("out of stack")

/* Runs the program, with a heap of `size` bytes at `memory`. */
static QS_UNSANITISED word qs_run(char *memory, size_t size) {
    word (*volatile program)(void) = qs_program;
    word stack_base = 0;
    qs_start_heap(memory, size);
    qs_start_collector((const char *)&stack_base);
    qs_pending_call = NULL;
    stack_base = program();
    qs_collector.stack_base = NULL;
    return stack_base;
}
