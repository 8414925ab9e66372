/* WebAssembly's own instructions, and the way to WASI. */
#pragma once

#include <stddef.h>

#define WASM_PAGE_BYTES 65536u

/* Sizes are in pages. Growing gives the size before, or -1. */
int __wasm_memory_size(void);
int __wasm_memory_grow(int pages);
void __wasm_memory_copy(void *to, const void *from, size_t size);
void __wasm_memory_fill(void *to, int byte, size_t size);
void __wasm_unreachable(void);
void *__builtin_stack(void);
void __builtin_set_stack(void *stack);

/* If it is set, `malloc` has this give it memory, and does not grow the module's. */
extern void *(*__more_memory)(size_t size);

/* Gives the granted folder that holds `*path`, and makes that relative to it. */
int __granted_folder(const char **path);
/* Gives 0 for WASI's error number 0. For any other, sets errno and gives -1. */
int __outcome(int error);
