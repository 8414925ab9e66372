/* Read before every file that is for x86-64 Linux. */
#define __x86_64__ 1
#define __linux__ 1
#define __unix__ 1
#define __ELF__ 1
#define __LP64__ 1
#define _LP64 1
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_LONG__ 8
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __WCHAR_TYPE__ int
#define __INT64_TYPE__ long
#define __INT64_C(value) value##L
#define __INT64_LETTERS "l"
#define __WORD_LETTERS "l"
#define __LONG_MAX__ 9223372036854775807L
#define __PTRDIFF_MAX__ __LONG_MAX__
#define __SIZE_MAX__ 18446744073709551615uL
