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
void *__builtin_stack(void);
void __builtin_set_stack(void *stack);
double __builtin_sqrt(double value), __builtin_double_of(unsigned long long bits);
unsigned long long __builtin_bits_of(double value);

/* If it is set, `malloc` has this give it memory, and does not grow the module's. */
extern void *(*__more_memory)(size_t size);

/* On failure these set errno, and give -1, except that `__write_all` gives 0. */
int __read(int descriptor, void *bytes, size_t size);
int __write_all(int descriptor, const void *bytes, size_t size);
/* The modes are r, w, a, + to read and write, and d to list a folder. */
int __open(const char *path, int mode_letter);
int __close(int descriptor);
/* Gives the granted folder that holds `*path`, and makes that relative to it. */
int __granted_folder(const char **path);
/* Gives 0 for WASI's error number 0. */
int __outcome(int error);
