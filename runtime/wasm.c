/* The program as a WebAssembly module, built by `qscm cc`.
 *
 * The collector cannot see WebAssembly's locals or its operand stack. So `qscm cc` is asked to
 * copy to the C stack, which is in memory, what a function needs after a call that can collect. */

#pragma visible_roots qs_mark_and_sweep

#include <stdlib.h>
#include <wasm.h>

#ifndef QS_HEAP_MIB
#define QS_HEAP_MIB 1024
#endif

/* `qscm cc` checks the C stack in every function that uses it. */
#define qs_check_stack() (void)0

static inline word qs_clear_dead_stack(void) { return 0; }

static void qs_expose_roots(void (*collect)(int), int is_major) { collect(is_major); }

/* The heap is at the end of memory, which grows with it. So `malloc` must not grow it too. */
static int qs_extend_heap(const char *end) {
    size_t pages = (uintptr_t)end / WASM_PAGE_BYTES + 1, present = __wasm_memory_size();
    return pages <= present || __wasm_memory_grow(pages - present + present / 8) >= 0 ||
           __wasm_memory_grow(pages - present) >= 0;
}

#define qs_end_of_memory() (char *)(__wasm_memory_size() * WASM_PAGE_BYTES)

static int qs_open(const char *path, int mode_letter) { return __open(path, mode_letter); }
static int qs_close(int descriptor) { return __close(descriptor); }

static int qs_read(int descriptor, unsigned char *bytes, int size) {
    return __read(descriptor, bytes, size);
}

static int qs_write(int descriptor, const unsigned char *bytes, int size) {
    return __write_all(descriptor, bytes, size) ? size : -1;
}

/* Called in place of the C library's, on a spare stack. */
void __stack_overflow(void) { qs_fault("out of stack"); }

#ifdef QS_HEADERS
static void *qs_memory_for_c(size_t size) { return qs_bytes(qs_new_forever(size)); }
#define qs_share_heap() (__more_memory = qs_memory_for_c)
#else
#define qs_share_heap() (void)0
#endif

#if defined QS_IMPORTS || defined QS_LIBRARY
/* For the host: a block that lasts until the next export or import returns. */
static void *qs_allocate_for_host(size_t size) {
    word block = qs_new(size);
    qs_collector.lent = qs_cons(block, qs_collector.lent);
    return qs_bytes(block);
}
#endif
