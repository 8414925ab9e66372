/* The program as a WASI command, built by `qscm cc`. This stands in for posix.c and executable.c.
 *
 * The collector cannot see WebAssembly's locals or its operand stack. So `qscm cc` is asked to
 * copy to the C stack, which is in memory, whatever a function holds while it calls another. */

#pragma visible_roots

#include <stdlib.h>
#include <wasm.h>

#ifndef QS_HEAP_MIB
#define QS_HEAP_MIB 1024
#endif

/* `qscm cc` checks the C stack in every function that uses it. */
#define qs_check_stack() (void)0

static void qs_expose_roots(void (*collect)(int), int is_major) { collect(is_major); }

/* The heap is at the end of memory, which grows with it. */
static int qs_extend_heap(const char *end) {
    size_t pages = (uintptr_t)end / WASM_PAGE_BYTES + 1, present = __wasm_memory_size();
    return pages <= present || __wasm_memory_grow(pages - present + present / 8) >= 0 ||
           __wasm_memory_grow(pages - present) >= 0;
}

static void qs_halt(int status) { _Exit(status); }

static size_t qs_read_input(unsigned char *bytes, size_t size) {
    int count = __read(0, bytes, size);
    if (count < 0) qs_fault("cannot read standard input");
    return (size_t)count;
}

static void qs_write_output(const unsigned char *bytes, size_t size) {
    if (__write_all(1, bytes, size)) return;
    if (errno == EPIPE) qs_halt(0);
    qs_fault("cannot write standard output");
}

static void qs_write_error(const unsigned char *bytes, size_t size) { __write_all(2, bytes, size); }

/* Called in place of the C library's, with the stack empty again. */
void __stack_overflow(void) { qs_fault("out of stack"); }

int main(int count, char **arguments) {
    char *heap = (char *)(__wasm_memory_size() * WASM_PAGE_BYTES);
    qs_arguments = arguments + 1;
    qs_argument_count = count > 1 ? (word)count - 1 : 0;
    return (int)qs_exit(QS_EXIT_STATUS(qs_run(heap, (size_t)QS_HEAP_MIB << 20)));
}
