/* The program as a WebAssembly module, built by `qscm cc`.
 *
 * The collector cannot see WebAssembly's locals or its operand stack. So `qscm cc` is asked to
 * copy to the C stack, which is in memory, what a function needs after a call that can collect.
 *
 * Needs: the core, and qscm's own C library. */

#pragma visible_roots qs_mark_and_sweep

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include <wasm.h>

#ifndef QS_HEAP_MIB
#define QS_HEAP_MIB 1024
#endif
#define QS_HEAP_BYTES ((size_t)QS_HEAP_MIB << 20)

/* `qscm cc` checks the C stack in every function that uses it. */
#define qs_check_stack() (void)0

static inline word qs_clear_dead_stack(void) { return 0; }

static void qs_expose_roots(void (*collect)(int), int is_major) {
    qs_note_upkeep(1);
    collect(is_major);
    qs_note_upkeep(0);
}

/* The heap is at the end of memory, which grows with it. So `malloc` must not grow it too. */
static int qs_extend_heap(const char *end) {
    size_t pages = (uintptr_t)end / WASM_PAGE_BYTES + 1, present = __wasm_memory_size();
    size_t spare = (size_t)(end - qs_heap.base) / WASM_PAGE_BYTES / 8;
    return pages <= present || __wasm_memory_grow(pages - present + spare) >= 0 ||
           __wasm_memory_grow(pages - present) >= 0;
}

static int qs_open(const char *path, int mode_letter) {
    int writing = O_WRONLY | O_CREAT | (mode_letter == 'a' ? O_APPEND : O_TRUNC);
    return open(path, mode_letter == 'r' ? O_RDONLY : mode_letter == '+' ? O_RDWR : writing);
}

static int qs_close(int descriptor) { return close(descriptor); }

static int qs_read(int descriptor, unsigned char *bytes, int size) {
    return read(descriptor, bytes, size);
}

static int qs_write(int descriptor, const unsigned char *bytes, int size) {
    return write(descriptor, bytes, size);
}

/* Called in place of the C library's, on a spare stack. */
void __stack_overflow(void) { qs_fault("out of stack"); }

#ifdef QS_HEADERS
static void *qs_memory_for_c(size_t size) { return qs_bytes(qs_new_forever(size)); }
#endif

/* The tables are static, so that a host's limit on growth is one on the heap. */
static char *qs_prepare_heap(void) {
    static word tables[qs_table_bytes(QS_HEAP_BYTES) / sizeof(word)];
    qs_table_space = tables;
#ifdef QS_HEADERS
    __more_memory = qs_memory_for_c;
#endif
    return (char *)(__wasm_memory_size() * WASM_PAGE_BYTES);
}

#if defined QS_IMPORTS || defined QS_LIBRARY
/* For the host: a block that lasts until the next export or import returns. */
static void *qs_allocate_for_host(size_t size) {
    word block = qs_new(size);
    qs_collector.lent = qs_cons(block, qs_collector.lent);
    return qs_bytes(block);
}

/* For the host: at least as many bytes as the block has from `address` on. */
#pragma wasm_export qs_room_at "qscm_room"
static size_t qs_room_at(const char *address) {
    if (!qs_in_heap(qs_word(address))) return qs_constants_end - qs_word(address);
    size_t offset = (size_t)(address - qs_heap.base);
    const struct qs_page *page = qs_first_page(&qs_heap.pages[offset >> QS_PAGE_SHIFT]);
    size_t cells = page->span > 1 ? page->span : qs_cell_at(page, offset) + 1;
    return ((size_t)(page - qs_heap.pages) << QS_PAGE_SHIFT) + cells * page->cell_bytes - offset;
}
#endif
