/* Address space for the heap, and a thread with a stack for millions of calls.
 * Neither takes memory until it is used. */

#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifndef QS_HEAP_MIB
#define QS_HEAP_MIB (sizeof(void *) > 4 ? 4096 : 1024)
#endif
#ifndef QS_STACK_MIB
#define QS_STACK_MIB 1024
#endif
#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

enum { QS_MIB = 1 << 20, QS_GUARD_BYTES = 4 * QS_MIB };

static struct qs_region {
    char *start;
    size_t size;
} qs_stack_region, qs_heap_region;

/* Takes less if the system will not give that much, and nothing if that is too little. */
static struct qs_region qs_reserve(size_t mib) {
    struct qs_region region = {NULL, 0};
    for (; mib >= 8 && !region.start; mib /= 2) {
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
        void *start = mmap(NULL, mib * QS_MIB, PROT_READ | PROT_WRITE, flags, -1, 0);
        if (start == MAP_FAILED) continue;
        region.start = start;
        region.size = mib * QS_MIB;
#ifdef MADV_HUGEPAGE
        /* A small program stays near the ends, where a huge page would only slow its start. */
        size_t low_end = (mib / 100 + 2) * QS_MIB;
        madvise(region.start + low_end, region.size - low_end - QS_MIB, MADV_HUGEPAGE);
#endif
    }
    return region;
}

static int qs_extend_heap(const char *end) { return 1; }

/* A register that a caller relies on may hold the only pointer to a cell. */
static void qs_save_registers(void (*collect)(int), int is_major) {
    /* This is used after the call, which therefore cannot become a jump. */
    void (*volatile callee)(int) = collect;
#ifdef __GNUC__
    __builtin_unwind_init();
#else
    jmp_buf registers;
    setjmp(registers);
#endif
    callee(is_major);
    callee = NULL;
}

/* The C compiler cannot see through this call, so it keeps nothing in a register
 * that the callee need not save. */
static void qs_expose_roots(void (*collect)(int), int is_major) {
    void (*volatile save)(void (*)(int), int) = qs_save_registers;
    save(collect, is_major);
}

/* Waits for `start` to return, and gives 0 if there was no memory to run it. */
static int qs_run_thread(void *(*start)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    qs_stack_region = qs_reserve(QS_STACK_MIB);
    qs_heap_region = qs_reserve(QS_HEAP_MIB);
    if (!qs_stack_region.start || !qs_heap_region.start || pthread_attr_init(&attributes)) return 0;
    int has_run =
        !mprotect(qs_stack_region.start, QS_GUARD_BYTES, PROT_NONE) &&
        !pthread_attr_setstack(&attributes, qs_stack_region.start, qs_stack_region.size) &&
        !pthread_create(&thread, &attributes, start, NULL) && !pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return has_run;
}
