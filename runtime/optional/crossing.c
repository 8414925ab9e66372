/* What compiled programs and the interpreter's shims share: values as C has them, and the rules
 * by which the C compiler holds a declaration to its header. See compiler/back/glue.qscm.
 *
 * Needs: core/prelude.c. */

#include <stdio.h>

/* A callback's site is its extern's number times this, plus its own among the parameters. */
enum { QS_MOST_PARAMETERS = 100 };

#ifdef __cplusplus
/* What `void *` is to C. */
struct qs_pointer {
    void *address;
    qs_pointer(void *from) : address(from) {}
    template <class T> operator T *() const { return (T *)address; }
};
#define QS_BEGIN_PUBLIC extern "C" {
#define QS_END_PUBLIC }
#else
typedef void *qs_pointer;
#define QS_BEGIN_PUBLIC
#define QS_END_PUBLIC
#endif

static inline void *qs_to_address(word value) { return qs_bytes(value); }
static inline word qs_from_address(const void *address) { return address ? qs_word(address) : 0; }

static inline double qs_to_float(word bits) {
    union { word bits; double value; } both = {bits};
    return both.value;
}

static inline word qs_from_float(double value) {
    union { double value; word bits; } both = {value};
    return both.bits;
}

#define qs_to_int(value) (int64_t)(value)
#define qs_to_string qs_to_address
#define qs_to_bytes qs_to_address
#define qs_to_handle qs_to_address
#define qs_from_int(value) (qs_value)(int64_t)(value)
#define qs_from_string(address) qs_take_string((const char *)(address))
#define qs_from_bytes(address) qs_from_address((const void *)(address))
#define qs_from_handle qs_from_bytes

#ifdef __GNUC__
#define QS_PRAGMA(text) _Pragma(#text)
#define QS_DIAGNOSE(level, warning) QS_PRAGMA(GCC diagnostic level warning)
#ifdef __cplusplus
#define QS_STRICT_IN_C
#else
#define QS_STRICT_IN_C                                                    \
    QS_DIAGNOSE(error, "-Wimplicit-function-declaration")                 \
    QS_DIAGNOSE(error, "-Wint-conversion")                                \
    QS_DIAGNOSE(error, "-Wincompatible-pointer-types")                    \
    QS_DIAGNOSE(ignored, "-Wincompatible-pointer-types-discards-qualifiers") \
    QS_DIAGNOSE(ignored, "-Wdiscarded-qualifiers")                        \
    QS_DIAGNOSE(ignored, "-Wpointer-sign")
#endif
#define QS_STRICT                              \
    QS_STRICT_IN_C                             \
    QS_DIAGNOSE(error, "-Wfloat-conversion")   \
    QS_DIAGNOSE(error, "-Wliteral-conversion") \
    QS_DIAGNOSE(ignored, "-Wabsolute-value")   \
    QS_DIAGNOSE(ignored, "-Wformat-security")  \
    QS_DIAGNOSE(ignored, "-Wunused-result")    \
    QS_DIAGNOSE(ignored, "-Wunused-value")
#define QS_NARROWING QS_DIAGNOSE(ignored, "-Wfloat-conversion")
#else
#define QS_STRICT
#define QS_NARROWING
#endif

/* For std/c, with `qs_errno`. */
#define QS_HANDLE_BYTES (int)sizeof(void *)
#define qs_get_errno() qs_errno
#define qs_set_errno(number) (qs_errno = (int)(number))
#define qs_string_at(handle) (const char *)(handle)

static inline void *qs_handle_at(const void *bytes) {
    void *handle;
    return memcpy(&handle, bytes, sizeof handle), handle;
}
