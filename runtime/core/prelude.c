/* The start of the qscm runtime: what differs between C compilers, and the type of a value.
 *
 * The runtime's files are joined in the order of runtime/parts, and the program follows them, so
 * that the C compiler sees one file. Only the files in platforms/ need more than C99.
 *
 * Needs: nothing. */

#ifdef QS_FOREIGN
/* The user's headers may have a `word` of their own, and expect all that the system offers. */
#define word qs_value
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#endif

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#endif
#define _DARWIN_C_SOURCE 1
#define _CRT_SECURE_NO_WARNINGS 1
#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __GNUC__
#define QS_NOINLINE __attribute__((noinline))
#define QS_COLD __attribute__((noinline, cold))
#define QS_NORETURN __attribute__((noreturn))
/* The collector reads the whole stack, including the gaps that AddressSanitizer would forbid. */
#define QS_UNSANITISED __attribute__((noinline, no_sanitize_address))
#define qs_unlikely(condition) __builtin_expect(!!(condition), 0)
/* A qscm program may leave things unused, never return, or hold a fault in code
 * that does not run. Those are not mistakes in the C. */
#pragma GCC diagnostic ignored "-Wpragmas"
#ifdef __clang__
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#endif
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#pragma GCC diagnostic ignored "-Wself-assign"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wreturn-type"
#pragma GCC diagnostic ignored "-Warray-bounds"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#pragma GCC diagnostic ignored "-Wnonnull"
#elif defined _MSC_VER
#define QS_NOINLINE __declspec(noinline)
#define QS_COLD __declspec(noinline)
#define QS_NORETURN __declspec(noreturn)
#define QS_UNSANITISED __declspec(noinline) __declspec(no_sanitize_address)
#define qs_unlikely(condition) (condition)
#else
#define QS_NOINLINE
#define QS_COLD
#define QS_NORETURN
#define QS_UNSANITISED
#define qs_unlikely(condition) (condition)
#endif

/* For short, hot paths. Left to itself, gcc stops inlining once a large program has grown. */
#if defined __GNUC__ && defined __OPTIMIZE__
#define QS_INLINE inline __attribute__((always_inline))
#else
#define QS_INLINE inline
#endif

/* Every value is one untagged word. It is unsigned, so that arithmetic wraps. */
typedef uint64_t word;

/* A pointer must never be `=` to an everyday integer, so no pointer is a word under 2^32. A
 * 32-bit target adds this base to every address. */
#if UINTPTR_MAX == UINT32_MAX
#define QS_ADDRESS_BASE 0x7ffe00000000
#else
#define QS_ADDRESS_BASE 0
#endif
#define qs_word(address) ((word)(uintptr_t)(address) + QS_ADDRESS_BASE)
#define qs_bytes(value) ((unsigned char *)(uintptr_t)(value))
#define qs_words(value) ((word *)(uintptr_t)(value))
