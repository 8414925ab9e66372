/* Read before every file that is for WebAssembly. */
#define __wasm__ 1
#define __wasi__ 1
#define __ILP32__ 1
#define __SIZEOF_POINTER__ 4
#define __SIZEOF_LONG__ 4
#define __SIZE_TYPE__ unsigned int
#define __PTRDIFF_TYPE__ int
#define __WCHAR_TYPE__ long
#define __INT64_TYPE__ long long
#define __INT64_C(value) value##LL
#define __INT64_LETTERS "ll"
#define __WORD_LETTERS ""
#define __LONG_MAX__ 2147483647L
#define __PTRDIFF_MAX__ 2147483647
#define __SIZE_MAX__ 4294967295u
