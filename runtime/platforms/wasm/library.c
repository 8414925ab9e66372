/* A module with exports. A fault is a trap, after which `qscm_error` gives the message.
 *
 * Needs: base.c and platforms/library.c. */

#define QS_PUBLIC
#define QS_DEFINE_CONTROLS(name)

/* The state on entry to the innermost export, which a fault restores. */
static struct qs_entry {
    void *stack;
    const char *c_call;
    struct qs_callback *callbacks;
} qs_entry;

static int qs_is_call_open;
static void *qs_empty_stack;
static char qs_message[1024];
static const char *qs_error;

static char *qs_reserve_heap(size_t *size) { return *size = QS_HEAP_BYTES, qs_prepare_heap(); }
static int qs_can_fault(void) { return 1; }

static void qs_flush_at_return(void) {
    qs_flush_quietly(0);
#if defined QS_STREAMS || defined QS_HEADERS
    qs_flush();
#endif
}

static void qs_add_to_message(const char *text) {
    strncat(qs_message, text, sizeof qs_message - strlen(qs_message) - 1);
}

static void qs_abandon_call(const char *message, const char *place) {
    qs_message[0] = 0;
    qs_add_to_message(message);
    if (place) qs_add_to_message("\n --> "), qs_add_to_message(place);
    qs_flush_at_return();
    qs_error = qs_message;
    qs_is_call_open = (qs_c_call = qs_entry.c_call) != NULL;
    qs_callbacks = qs_entry.callbacks;
    __builtin_set_stack(qs_entry.stack);
    __wasm_unreachable();
}

/* A trap that the engine raises does not unwind the C stack, which is in memory. So an outermost
 * call resets the stack pointer, and a function that uses this macro must have no frame of its
 * own. */
#define qs_begin_export(otherwise)                                                     \
    void *qs_outer_stack = qs_entry.stack;                                             \
    const char *qs_outer_call = qs_entry.c_call;                                       \
    struct qs_callback *qs_outer_callbacks = qs_entry.callbacks;                       \
    if (!qs_empty_stack) qs_empty_stack = __builtin_stack();                              \
    if (!qs_c_call) __builtin_set_stack(qs_empty_stack);                                  \
    qs_enter_library(__builtin_stack())

static void qs_enter_library(void *stack) {
    qs_entry.stack = stack;
    qs_entry.c_call = qs_c_call;
    qs_entry.callbacks = qs_callbacks;
    qs_error = NULL;
    /* An engine may have stopped the last call anywhere, even while it was collecting. */
    if (qs_is_call_open && !qs_c_call && qs_library.has_started) {
        qs_pending_call = NULL;
        qs_collect(1);
    }
    qs_is_call_open = 1;
    if (!qs_library.has_started || (qs_library.is_starting && !qs_c_call)) qs_start_library(stack);
}

#define qs_restore_entry()                                              \
    (qs_entry.stack = qs_outer_stack, qs_entry.c_call = qs_outer_call, \
     qs_entry.callbacks = qs_outer_callbacks, qs_error = NULL, qs_is_call_open = !!qs_c_call)
#define qs_end_export() (qs_flush_at_return(), qs_host_has_answered(), qs_restore_entry())
#define qs_give_string qs_give_bytes

#pragma wasm_export qs_initialise_module "_initialize"
static void qs_initialise_module(void) {
    qs_begin_export(return);
    qs_end_export();
}

#pragma wasm_export qs_allocate_between_calls "qscm_allocate"
static void *qs_allocate_between_calls(size_t size) {
    qs_begin_export(return 0);
    void *block = qs_allocate_for_host(size);
    return qs_restore_entry(), block;
}

#pragma wasm_export qs_last_error "qscm_error"
static const char *qs_last_error(void) { return qs_error; }

/* For a host that has abandoned a call from inside an import. */
#pragma wasm_export qs_recover "qscm_recover"
static void qs_recover(void) { qs_c_call = NULL, qs_callbacks = NULL; }

/* For a host that limits the work of each call: the address of an `int` that is not 0 while the
 * module collects or looks for free pages. That work depends on the heap, and not on the call. */
#pragma wasm_export qs_upkeep_flag "qscm_upkeep"
static const volatile int *qs_upkeep_flag(void) { return &qs_is_in_upkeep; }
