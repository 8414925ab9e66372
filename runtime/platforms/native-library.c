/* A library in a process that belongs to its host.
 *
 * Calls take turns. What a call leaves for its caller to read belongs to the calling thread.
 *
 * Needs: library.c, native.c, and posix/library.c or windows/library.c. */

#include <stdlib.h>

/* The margin is for the collector, a signal's handler, and any C that is called. */
enum { QS_STACK_MARGIN = 32 << 10, QS_UNKNOWN_STACK_BYTES = 16 << 10 };

struct qs_call {
    qs_escape qs_landing;
    struct qs_call *outer;
    const char *c_call;
    struct qs_callback *callbacks;
};

/* One block from `malloc`, which is freed when its thread ends. Its text follows it. */
struct qs_thread {
    uintptr_t stack_low, stack_high;
    struct qs_call *call;
    const char *error;
    size_t room;
};

/* 0 until the host sets it. */
static size_t qs_stack_bytes;

#define qs_text_of(thread) ((char *)((thread) + 1))

/* The key finds the calling thread's record. It is made and deleted under the lock. */
static volatile int qs_has_key;
/* Whether a call has failed because its thread could be given no record. */
static volatile int qs_has_refused_thread;
/* The record of the thread whose turn it is. */
static struct qs_thread *qs_running;

static inline void *qs_thread_data(void) { return qs_acquire(qs_has_key) ? qs_get_key() : NULL; }
static int qs_set_thread_data(void *data) { return qs_acquire(qs_has_key) && qs_set_key(data); }

/* For a thread that may never have been in the library. */
static void qs_lock_from_outside(void) {
    qs_watch_process();
    qs_lock();
}

/* Gives the calling thread its first record, or NULL. */
static QS_COLD struct qs_thread *qs_add_thread(void) {
    struct qs_thread *thread = (struct qs_thread *)calloc(1, sizeof *thread);
    qs_lock_from_outside();
    if (!qs_has_key) qs_publish(qs_has_key, qs_make_key());
    if (!thread || !qs_set_thread_data(thread)) free(thread), thread = NULL;
    qs_has_refused_thread = !thread;
    qs_unlock();
    if (thread) qs_find_stack(&thread->stack_low, &thread->stack_high);
    return thread;
}

/* Gives the running thread's record with room for `size` bytes of text, or NULL. */
static QS_NOINLINE struct qs_thread *qs_grow_thread(size_t size) {
    struct qs_thread *old = qs_running;
    if (old->room >= size) return old;
    struct qs_thread *thread = (struct qs_thread *)calloc(1, sizeof *thread + size);
    if (!thread || !qs_set_thread_data(thread)) return free(thread), (struct qs_thread *)NULL;
    *thread = *old;
    thread->room = size;
    free(old);
    return qs_running = thread;
}

static int qs_can_fault(void) {
    struct qs_thread *thread = (struct qs_thread *)qs_thread_data();
    return thread && thread->call;
}

/* A coroutine's stack is not its thread's, and only the host can know its size. */
static inline size_t qs_stack_room(const struct qs_thread *thread, uintptr_t stack) {
    size_t left = stack - thread->stack_low;
    if (qs_unlikely(left > thread->stack_high - thread->stack_low))
        return qs_least(qs_stack_bytes ? qs_stack_bytes : (size_t)QS_UNKNOWN_STACK_BYTES, stack);
    left -= qs_least(left / 2, QS_STACK_MARGIN);
    return qs_least(left, qs_stack_bytes ? qs_stack_bytes : QS_STACK_MIB * QS_MIB);
}

static inline int qs_enter_library(struct qs_call *call, uintptr_t stack) {
    struct qs_thread *thread = (struct qs_thread *)qs_thread_data();
    if (qs_unlikely(!thread) && !(thread = qs_add_thread())) return 0;
    call->outer = thread->call;
    thread->call = call;
    if (!call->outer) {
        qs_lock();
        qs_running = thread;
        qs_stack_limit = stack - qs_stack_room(thread, stack);
        qs_collector.stack_base = (const char *)stack;
    }
    call->c_call = qs_c_call;
    call->callbacks = call->outer ? qs_callbacks : NULL;
    return 1;
}

static inline void qs_leave_library(struct qs_call *call) {
    qs_running->call = call->outer;
    if (call->outer) return;
#ifdef QS_CHECKED
    qs_revoke_views();
#endif
    qs_unlock();
}

static void qs_drop_heap(void) {
    if (qs_library.memory) qs_unreserve(qs_library.memory, qs_library.size);
    memset(&qs_collector, 0, sizeof qs_collector);
    memset(&qs_library, 0, sizeof qs_library);
}

static void qs_free_heap(void) {
    qs_flush_quietly(1);
    qs_drop_heap();
}

/* This process was forked in the middle of another thread's call, which has left the heap in an
 * unknown state. The next call starts afresh. What is in the buffers is the parent's to write. */
static void qs_forget_lost_call(void) {
    qs_drop_heap();
    qs_start_streams();
    qs_c_call = NULL;
    qs_pending_call = NULL;
}

/* The library is being unloaded, or the process is ending, perhaps by an `exit` in C that the
 * library has called. At an exit other threads may still make calls, so the heap stays. */
static void qs_unload(void) {
    if (qs_can_fault()) {
        /* Reporting a failed write must not itself fault, as it would if this flush failed. */
        if (!qs_is_forked_call) fflush(stdout), (void)qs_flush_files();
    } else if (qs_try_lock()) {
        if (qs_has_key) qs_publish(qs_has_key, 0), qs_delete_key();
        qs_unlock();
    }
}

static void qs_abandon_call(const char *message, const char *place) {
    size_t size = strlen(message) + (place ? strlen(place) + 7 : 1);
    struct qs_thread *thread = qs_grow_thread(size);
    if (thread) {
        thread->error = strcpy(qs_text_of(thread), message);
        if (place) strcat(strcat(qs_text_of(thread), "\n --> "), place);
    } else {
        (thread = qs_running)->error = "out of memory";
    }
    qs_jump(thread->call->qs_landing);
}

#define qs_flush_at_return() (qs_flush_quietly(0), qs_before_c())

/* A write that fails here faults, and so comes here again with nothing left to write. */
static QS_COLD void qs_leave_after_fault(struct qs_call *call) {
    qs_c_call = call->c_call;
    qs_callbacks = call->callbacks;
    qs_flush_at_return();
    if (qs_library.is_starting && !call->outer) qs_free_heap();
    qs_clear_dead_stack();
    qs_leave_library(call);
}

static inline void qs_start_if_needed(void) {
    if (qs_unlikely(!qs_library.has_started)) qs_start_library(qs_collector.stack_base);
}

static inline void qs_leave_with_result(struct qs_call *call) {
    qs_flush_at_return();
    qs_running->error = NULL;
    qs_leave_library(call);
}

/* These follow the user's headers, so they use no name that one could have as a macro. */
#define qs_begin_export(otherwise)                                          \
    struct qs_call qs_call;                                                 \
    if (!qs_enter_library(&qs_call, qs_stack_pointer())) otherwise;         \
    if (qs_set_jump(qs_call.qs_landing)) {                                  \
        qs_leave_after_fault(&qs_call);                                     \
        otherwise;                                                          \
    }                                                                       \
    qs_start_if_needed()

#define qs_end_export() qs_leave_with_result(&qs_call)

static word qs_give_string(word string) {
    if (!string) return 0;
    size_t size = strlen((const char *)qs_bytes(string)) + 1;
    struct qs_thread *thread = qs_grow_thread(size);
    if (!thread) qs_fault("out of memory");
    return qs_word(memcpy(qs_text_of(thread), qs_bytes(string), size));
}

static const char *qs_last_error(void) {
    struct qs_thread *thread = (struct qs_thread *)qs_thread_data();
    if (thread) return thread->error;
    return qs_has_refused_thread ? "out of memory, or of keys for thread-local storage" : NULL;
}

static void qs_set_limits(size_t heap_bytes, size_t stack_bytes) {
    int is_in_call = qs_can_fault();
    if (!is_in_call) qs_lock_from_outside();
    if (heap_bytes) qs_heap_limit = qs_least(heap_bytes, SIZE_MAX / 2);
    if (stack_bytes) qs_stack_bytes = stack_bytes;
    if (!is_in_call) qs_unlock();
}

static int qs_release_memory(void) {
    if (qs_can_fault()) return 0;
    qs_lock_from_outside();
    qs_free_heap();
    qs_unlock();
    void *thread = qs_thread_data();
    if (thread && qs_set_thread_data(NULL)) free(thread);
    return 1;
}

#define QS_DEFINE_CONTROLS(name)                                                  \
    QS_PUBLIC const char *name##_error(void) { return qs_last_error(); }          \
    QS_PUBLIC int name##_release_memory(void) { return qs_release_memory(); }     \
    QS_PUBLIC void name##_set_limits(size_t qs_heap_size, size_t qs_depth) {      \
        qs_set_limits(qs_heap_size, qs_depth);                                    \
    }
