/* The program as a library, on any platform: its exports run on the caller's stack, and a fault
 * ends only the call.
 *
 * Needs: the core and optional/foreign.c. native-library.c or wasm/library.c completes it. */

/* The platform defines these. Reserving may grant less than it is asked for. */
static char *qs_reserve_heap(size_t *size);
static QS_NORETURN void qs_abandon_call(const char *message, const char *place);

#ifdef QS_FILES
static void qs_flush_quietly(int also_close);
#else
#define qs_flush_quietly(also_close) (void)0
#endif

static struct qs_library {
    char *memory;
    size_t size;
    /* Whether the top level is running or has run. If it faults, the next call starts afresh. */
    int has_started, is_starting;
} qs_library;

static size_t qs_heap_limit = QS_HEAP_MIB * ((size_t)1 << 20);

static void qs_fault_at(const char *message, const char *place) {
    qs_pending_call = NULL;
    qs_abandon_call(message, place);
}

static void qs_halt(int status) {
    char message[] = "the library has called `exit` with status 000";
    char *end = strchr(message, '0') + (status > 99) + (status > 9) + 1;
    for (*end = 0; end[-1] != ' '; status /= 10) *--end = (char)('0' + status % 10);
    qs_fault(message);
}

static QS_NOINLINE void qs_start_library(const char *stack_base) {
    word (*volatile program)(void) = qs_program;
    qs_library.is_starting = 1;
    if (!qs_library.memory) {
        /* The page table takes extra room, which does not count towards the limit. */
        qs_library.size = qs_heap_limit + qs_heap_limit / 64 + 2 * QS_PAGE_BYTES;
        if (!(qs_library.memory = qs_reserve_heap(&qs_library.size))) qs_fault("out of memory");
        qs_start_heap(qs_library.memory, qs_library.size);
        qs_start_collector(stack_base);
    }
    qs_library.has_started = 1;
    program();
    qs_library.is_starting = 0;
}

static int qs_is_within_limit(const char *end) {
    return (size_t)(end - qs_heap.base) <= qs_heap_limit;
}

/* A block that an export returns stays alive until another export returns one. */
static inline word qs_give_bytes(word value) { return qs_collector.given = value; }
