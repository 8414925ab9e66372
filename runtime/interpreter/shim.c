/* The start of a shim: a shared library through which the interpreter calls a program's externs.
 * This stands in for the heap and for foreign.c. The other side is in guard.c.
 *
 * Needs: core/prelude.c and optional/crossing.c. */

#include <stdarg.h>

typedef word (*qs_entry)(const word *values);

struct qs_state {
    int errno_copy;
    const char *latest_call;
};

struct qs_interpreter {
    word (*call_back)(const qs_entry *entry, int parameter, const word *values);
    struct qs_state *(*state)(void);
};

#define QS_PUBLIC __attribute__((visibility("default")))
QS_BEGIN_PUBLIC
QS_PUBLIC extern const qs_entry qs_entries[];
QS_PUBLIC struct qs_interpreter qs_interpreter;
QS_END_PUBLIC

#define qs_errno (qs_interpreter.state()->errno_copy)
#define qs_enter_c(name) qs_interpreter.state()->latest_call = name, errno = qs_errno
#define qs_leave_c(has_callbacks) qs_errno = errno
#define qs_keep(value) (value)

/* The interpreter makes the copy. A bad pointer must crash here, where that is caught. */
static word qs_take_string(const char *text) {
    volatile size_t length = text ? strlen(text) : 0;
    return qs_from_address(text);
}

static word qs_call_site(int site, int count, int hops, ...) {
    word values[QS_MOST_PARAMETERS];
    va_list arguments;
    va_start(arguments, hops);
    for (int i = 0; i < count; i++) values[i] = va_arg(arguments, word);
    va_end(arguments);
    qs_errno = errno;
    word result = qs_interpreter.call_back(qs_entries + site / QS_MOST_PARAMETERS,
                                           site % QS_MOST_PARAMETERS, values);
    errno = qs_errno;
    return result;
}

#define qs_lend_callback(variable, site, closure) (void)0
#define qs_find_callback(site, count, otherwise) const int qs_site = site, qs_count = count
#define qs_call_back(type, ...) qs_call_site(qs_site, qs_count, __VA_ARGS__)
#define qs_lend_bytes(value) (value)
#define qs_lend_string(value) (value)
