/* WebAssembly's own instructions, and unbuffered input and output. */
#pragma once

#include <stddef.h>

#define WASM_PAGE_BYTES 65536u

/* Sizes are in pages. Growing gives the size before, or -1. */
int __wasm_memory_size(void);
int __wasm_memory_grow(int pages);
void __wasm_memory_copy(void *to, const void *from, size_t size);
void __wasm_memory_fill(void *to, int byte, size_t size);
void __wasm_unreachable(void);

/* On failure these set errno, and give -1, except that `__write_all` gives 0. */
int __read(int descriptor, void *bytes, size_t size);
int __write_all(int descriptor, const void *bytes, size_t size);
int __open(const char *path, int mode_letter);
int __close(int descriptor);
