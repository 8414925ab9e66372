/* Read before every file that is for WebAssembly. */
#define __wasm__ 1
#define __wasi__ 1
#define __ILP32__ 1
