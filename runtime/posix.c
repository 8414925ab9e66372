/* Address space for the heap, and a thread with a stack for millions of calls.
 * Neither takes memory until it is used. */

#include <pthread.h>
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
        /* A small program stays at the ends, where a huge page would only slow its start. */
        madvise(region.start + QS_MIB, region.size - 2 * QS_MIB, MADV_HUGEPAGE);
#endif
    }
    return region;
}

/* Runs the program on the new thread. */
static QS_NOINLINE word qs_run(void) {
    word (*volatile program)(void) = qs_program;
    word stack_base = 0;
    qs_start_heap(qs_heap_region.start, qs_heap_region.size);
    qs_start_collector((const char *)&stack_base);
    qs_parked = NULL;
    stack_base = program();
    qs_collector.stack_base = NULL;
    return stack_base;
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
