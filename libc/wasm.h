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

/* Floats, held as their bits. */
typedef unsigned long long __f64;
__f64 __wasm_f64_add(__f64, __f64), __wasm_f64_sub(__f64, __f64), __wasm_f64_mul(__f64, __f64);
__f64 __wasm_f64_div(__f64, __f64), __wasm_f64_sqrt(__f64), __wasm_f64_convert(long long);
int __wasm_f64_lt(__f64, __f64), __wasm_f64_le(__f64, __f64), __wasm_f64_gt(__f64, __f64);
int __wasm_f64_ge(__f64, __f64), __wasm_f64_eq(__f64, __f64);
long long __wasm_f64_truncate(__f64);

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
