/* Address space for the heap, and a thread with a stack for millions of calls.
 *
 * They share one mapping, which takes no memory until it is used: the heap grows up and the
 * stack down, with a guard between them. If the system grants less than both could use, the
 * guard starts low and the heap pushes it up. So whichever needs the room can have it.
 *
 * Needs: platforms/native.c. */

#include <sys/mman.h>

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

#define QS_GUARD_BYTES (4 * QS_MIB)

static struct qs_space {
    char *start, *guard;
    size_t size, heap_size;
} qs_space;

static char *qs_map(char *at, size_t size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (at ? MAP_FIXED : 0);
    void *start = mmap(at, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    return start == MAP_FAILED ? NULL : (char *)start;
}

/* Whether the system would grant `mib`, and still have some for the C library. */
static int qs_can_reserve(size_t mib) {
    size_t asked = mib + mib / 8 + 1;
    char *start = asked < SIZE_MAX / QS_MIB ? qs_map(NULL, asked * QS_MIB) : NULL;
    return start && !munmap(start, asked * QS_MIB);
}

static int qs_reserve(void) {
    size_t heap = QS_HEAP_MIB, stack = QS_STACK_MIB + QS_GUARD_BYTES / QS_MIB;
    size_t granted = 0, refused = heap + stack + 1;
    for (size_t mib = heap + stack; granted + 1 < refused; mib = (granted + refused) / 2)
        *(qs_can_reserve(mib) ? &granted : &refused) = mib;
    qs_space.size = granted * QS_MIB;
    qs_space.start = qs_space.size > QS_GUARD_BYTES ? qs_map(NULL, qs_space.size) : NULL;
    if (!qs_space.start) return 0;
    qs_space.heap_size = (granted < heap ? granted : heap) * QS_MIB;
    qs_space.guard = qs_space.start + (granted > stack ? granted - stack : 0) * QS_MIB;
#ifdef MADV_HUGEPAGE
    /* A small program stays near the ends, where a huge page would only slow its start. */
    size_t low_end = (qs_space.heap_size / QS_MIB / 90 + 2) * QS_MIB;
    if (low_end < qs_space.size)
        madvise(qs_space.start + low_end, qs_space.size - low_end - QS_MIB, MADV_HUGEPAGE);
#endif
    return !mprotect(qs_space.guard, QS_GUARD_BYTES, PROT_NONE);
}

static int qs_extend_heap(const char *end) {
    if (end <= qs_space.guard) return 1;
    char *old_guard = qs_space.guard;
    size_t step = ((size_t)(end - old_guard) + QS_MIB - 1) / QS_MIB * QS_MIB;
    size_t gap = qs_stack_pointer() - (uintptr_t)old_guard - QS_GUARD_BYTES;
    if (step + QS_MIB / 4 > gap || mprotect(old_guard + step, QS_GUARD_BYTES, PROT_NONE)) return 0;
    qs_space.guard += step;
    /* The stack may have been here, and the heap needs zeros. */
    if (!qs_map(old_guard, step)) qs_fault("out of memory");
    return 1;
}

/* Waits for `start` to return, and gives 0 if there was no memory to run it. */
#ifdef __QSCM_CC__
void __call_on_stack(void *(*function)(void *), void *top);

static int qs_run_thread(void *(*start)(void *)) {
    return qs_reserve() && (__call_on_stack(start, qs_space.start + qs_space.size), 1);
}
#else
#include <pthread.h>

static int qs_run_thread(void *(*start)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    if (!qs_reserve() || pthread_attr_init(&attributes)) return 0;
    char *stack = qs_space.guard + QS_GUARD_BYTES, *end = qs_space.start + qs_space.size;
    int has_run =
        !pthread_attr_setstack(&attributes, stack, (size_t)(end - stack)) &&
        !pthread_create(&thread, &attributes, start, NULL) && !pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return has_run;
}
#endif
