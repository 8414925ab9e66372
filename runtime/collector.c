/* The collector: conservative, generational, and never moving anything.
 *
 * Any word that points into a cell keeps it. Marks stay set after a collection,
 * which makes those cells old: a minor collection stops at them. That is sound
 * because pairs and closures never change, so an old one cannot point at a young
 * one. The two exceptions, a vector's item and the end of a list that is still
 * being built, are remembered. A major collection clears the marks first. */

#ifndef __GNUC__
#include <setjmp.h>
#endif

/* The cdr of a pair that is waiting for the rest of its list. */
#define QS_HOLE ((word)0x9e3779b97f4a7c15u)

enum { QS_NURSERY_BYTES = 1 << 20, QS_LEAST_OLD_BYTES = 4 << 20, QS_MOST_REMEMBERED = 1 << 16 };

struct qs_worklist {
    word **items;
    size_t count, capacity;
};

static struct qs_collector {
    struct qs_worklist unscanned, remembered;
    const char *stack_base;
    /* The blocks that are never freed, as a list. */
    word pinned;
    size_t old_bytes, old_limit;
} qs_collector;

static void qs_start_collector(const char *stack_base) {
    memset(&qs_collector, 0, sizeof qs_collector);
    qs_collector.stack_base = stack_base;
    qs_collector.old_limit = QS_LEAST_OLD_BYTES;
}

static QS_COLD void qs_grow_worklist(struct qs_worklist *list) {
    word **items = realloc(list->items, (2 * list->capacity + 1024) * sizeof *items);
    if (!items) qs_fault("out of memory");
    list->items = items;
    list->capacity = 2 * list->capacity + 1024;
}

static inline void qs_push(struct qs_worklist *list, word *item) {
    if (qs_unlikely(list->count == list->capacity)) qs_grow_worklist(list);
    list->items[list->count++] = item;
}

#define qs_heap_offset(value) ((word)(value) - qs_word(qs_heap.base))
#define qs_in_heap(value) (qs_heap_offset(value) >> QS_PAGE_SHIFT < qs_heap.page_count)

/* The page on which the object at `value` starts. */
static inline struct qs_page *qs_page_of(word value) {
    struct qs_page *page = &qs_heap.pages[qs_heap_offset(value) >> QS_PAGE_SHIFT];
    return qs_unlikely(page->kind == QS_CONTINUED) ? page - page->span : page;
}

static inline size_t qs_cell_of(const struct qs_page *page, word value) {
    return (size_t)(qs_heap_offset(value) % QS_PAGE_BYTES) >> page->cell_shift;
}

static inline word *qs_cell_start(const struct qs_page *page, size_t cell) {
    return (word *)(qs_page_start((size_t)(page - qs_heap.pages)) + (cell << page->cell_shift));
}

static inline void qs_mark(word value) {
    if (!qs_in_heap(value)) return;
    struct qs_page *page = qs_page_of(value);
    size_t cell = qs_cell_of(page, value);
    if (page->kind == QS_FREE || qs_is_marked(page, cell)) return;
    page->marks[cell / 64] |= (uint64_t)1 << (cell % 64);
    page->marked_cells++;
    if (page->kind == QS_VALUES) qs_push(&qs_collector.unscanned, qs_cell_start(page, cell));
}

/* Marks all that `value` reaches. */
static QS_NOINLINE void qs_mark_root(word value) {
    struct qs_worklist *unscanned = &qs_collector.unscanned;
    qs_mark(value);
    while (unscanned->count) {
        const word *cell = unscanned->items[--unscanned->count];
        const struct qs_page *page = &qs_heap.pages[qs_heap_offset(qs_word(cell)) >> QS_PAGE_SHIFT];
        for (size_t i = (size_t)page->span << (page->cell_shift - 3); i > 0; i--) qs_mark(cell[i - 1]);
    }
}

/* Gives the stack's size. Only the stack can lead to a pair with a hole. */
static QS_NOINLINE size_t qs_mark_stack(void) {
    volatile uintptr_t top = 0;
    uintptr_t end = (uintptr_t)qs_collector.stack_base;
    top = (uintptr_t)&top;
    for (uintptr_t slot = top; slot < end; slot += sizeof slot) {
        word value = *(const volatile uintptr_t *)slot;
        if (!qs_in_heap(value)) continue;
        word *cdr = qs_words((value & ~(word)15) + 8);
        if (*cdr == QS_HOLE) qs_push(&qs_collector.remembered, cdr);
        qs_mark_root(value);
    }
    return end - top;
}

static void qs_clear_marks(void) {
    for (size_t index = 0; index < qs_heap.page_count; index++) {
        memset(qs_heap.pages[index].marks, 0, sizeof qs_heap.pages[index].marks);
        qs_heap.pages[index].marked_cells = 0;
    }
}

#ifdef QS_STRESS
/* Overwrites the free cells of a page, so that a use of one is sure to go wrong. */
static void qs_poison(const struct qs_page *page) {
    for (size_t cell = 0; cell < (size_t)QS_PAGE_BYTES >> page->cell_shift; cell++)
        if (!qs_is_marked(page, cell))
            memset(qs_cell_start(page, cell), 0xdb, (size_t)page->span << page->cell_shift);
}
#endif

/* Frees the pages that have no marks, and gives the size of what is marked. */
static size_t qs_sweep(void) {
    size_t marked_bytes = 0;
    for (size_t index = 0, span; index < qs_heap.page_count; index += span) {
        struct qs_page *page = &qs_heap.pages[index];
        span = page->kind == QS_FREE ? 1 : page->span;
#ifdef QS_STRESS
        if (page->kind != QS_FREE) qs_poison(page);
#endif
        marked_bytes += span * page->marked_cells << page->cell_shift;
        for (size_t i = 0; i < span && !page->marked_cells; i++) page[i].kind = QS_FREE;
    }
    memset(qs_heap.runs, 0, sizeof qs_heap.runs);
    memset(qs_heap.next_page, 0, sizeof qs_heap.next_page);
    qs_heap.next_large_page = qs_heap.new_bytes = 0;
    return marked_bytes;
}

/* Allocation until the next collection is in proportion to that collection's work. */
static void qs_plan_next_collection(int was_major, size_t stack_bytes) {
    size_t old_bytes = qs_collector.old_bytes;
#ifdef QS_STRESS
    qs_heap.budget = old_bytes + stack_bytes < 32 << 10 ? 0 : (old_bytes + stack_bytes) / 8;
    qs_collector.old_limit = was_major ? old_bytes + qs_heap.budget + 64 : qs_collector.old_limit;
#else
    qs_heap.budget = QS_NURSERY_BYTES + old_bytes / 8 + stack_bytes;
    if (was_major) qs_collector.old_limit = 2 * old_bytes + QS_LEAST_OLD_BYTES;
#endif
}

static void qs_mark_and_sweep(int is_major) {
    struct qs_worklist *remembered = &qs_collector.remembered;
    /* A register that a caller relies on may hold the only pointer to a cell. */
#ifdef __GNUC__
    __builtin_unwind_init();
#else
    jmp_buf registers;
    setjmp(registers);
#endif
    if (is_major) qs_clear_marks();
    for (size_t i = 0; i < remembered->count && !is_major; i++) qs_mark_root(*remembered->items[i]);
    remembered->count = 0;
    size_t stack_bytes = qs_mark_stack();
    qs_mark_root(qs_collector.pinned);
    qs_mark_globals();
    qs_collector.old_bytes = qs_sweep();
    qs_plan_next_collection(is_major, stack_bytes);
}

static void qs_collect(int is_major) {
    /* The C compiler cannot see through this call, so it keeps nothing in a register
     * that the callee need not save. */
    void (*volatile collect)(int) = qs_mark_and_sweep;
    collect(is_major || qs_collector.old_bytes > qs_collector.old_limit);
}

static int qs_is_old(word value) {
    const struct qs_page *page = qs_page_of(value);
    return qs_is_marked(page, qs_cell_of(page, value));
}

/* The write barrier, for a `slot` that now holds something in the heap. */
static QS_NOINLINE void qs_remember(word *slot) {
    if (!qs_is_old(qs_word(slot)) || qs_is_old(*slot)) return;
    qs_push(&qs_collector.remembered, slot);
    if (qs_collector.remembered.count > QS_MOST_REMEMBERED + qs_heap.budget / 8) qs_collect(0);
}
