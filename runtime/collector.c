/* The collector: conservative, generational, and never moving anything.
 *
 * Any word that points into a cell keeps it. Marks stay set after a collection,
 * which makes those cells old: a minor collection stops at them. That is sound
 * because pairs and closures never change, so an old one cannot point at a young
 * one. The two exceptions, a vector's item and the end of a list that is still
 * being built, are remembered. A major collection clears the marks first. */

/* The cdr of a pair that is waiting for the rest of its list. */
#define QS_HOLE ((word)0x9e3779b97f4a7c15u)

enum {
    QS_LEAST_NURSERY_BYTES = 512 << 10,
    QS_MOST_NURSERY_BYTES = 12 << 20,
    /* The nursery is sized for one part in this many to survive. */
    QS_SURVIVAL_RATIO = 64,
    QS_LEAST_OLD_BYTES = 8 << 10,
    QS_MOST_REMEMBERED = 1 << 16
};

struct qs_worklist {
    uintptr_t *items;
    size_t count, capacity;
};

static struct qs_collector {
    /* Pointers whose cells are yet to be marked, and slots that may point at young cells. */
    struct qs_worklist pending, remembered;
    const char *stack_base;
    /* The blocks that are never freed, as a list. */
    word pinned;
    size_t old_bytes, old_limit, nursery_bytes;
} qs_collector;

static void qs_start_collector(const char *stack_base) {
    memset(&qs_collector, 0, sizeof qs_collector);
    qs_collector.stack_base = stack_base;
#ifndef QS_STRESS
    qs_heap.budget = QS_LEAST_NURSERY_BYTES;
#endif
}

static QS_COLD void qs_grow_worklist(struct qs_worklist *list) {
    uintptr_t *items = qs_resize_list(list->items, (2 * list->capacity + 1024) * sizeof *items);
    if (!items) qs_fault("out of memory");
    list->items = items;
    list->capacity = 2 * list->capacity + 1024;
}

static void qs_remember_slot(const word *slot) {
    struct qs_worklist *list = &qs_collector.remembered;
    if (list->count == list->capacity) qs_grow_worklist(list);
    list->items[list->count++] = (uintptr_t)slot;
}

#define qs_in_heap(value) \
    (((word)(value) - qs_word(qs_heap.base)) >> QS_PAGE_SHIFT < qs_heap.page_count)

/* The page on which the object at `offset` starts, and its cell there. */
#define qs_page_at(pages, offset) qs_first_page(&(pages)[(offset) >> QS_PAGE_SHIFT])
#define qs_cell_at(page, offset) ((size_t)((offset) % QS_PAGE_BYTES) >> (page)->cell_shift)

static inline struct qs_page *qs_first_page(struct qs_page *page) {
    return qs_unlikely(page->kind == QS_CONTINUED) ? page - page->span : page;
}

/* Marks all that `value` reaches. A car is followed before its cdr, so a list of
 * lists needs little room. */
static QS_NOINLINE void qs_mark_root(word value) {
    const word base = qs_word(qs_heap.base), size = (word)qs_heap.page_count << QS_PAGE_SHIFT;
    struct qs_page *const pages = qs_heap.pages;
    struct qs_worklist *const pending = &qs_collector.pending;
    for (size_t count = 0;; value = pending->items[--count]) {
        while (value - base < size) {
            word offset = value - base;
            struct qs_page *page = qs_page_at(pages, offset);
            size_t cell = qs_cell_at(page, offset), shift = page->cell_shift;
            if (page->kind == QS_FREE || qs_is_marked(page, cell)) break;
            page->marks[cell / 64] |= (uint64_t)1 << (cell % 64);
            page->marked_cells++;
            if (page->kind == QS_BYTES) break;
            const word *words = qs_words(base + (offset >> shift << shift));
            if (qs_unlikely(page->span > 1)) words = (word *)qs_page_start((size_t)(page - pages));
            for (size_t last = ((size_t)page->span << (shift - 3)) - 1; last > 0; last--) {
                if (words[last] - base >= size) continue;
                if (qs_unlikely(count == pending->capacity)) qs_grow_worklist(pending);
                pending->items[count++] = (uintptr_t)words[last];
            }
            value = words[0];
        }
        if (count == 0) return;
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
        if (*cdr == QS_HOLE) qs_remember_slot(cdr);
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
static void qs_poison(const struct qs_page *page, char *start) {
    size_t count = QS_PAGE_BYTES >> page->cell_shift, size = (size_t)page->span << page->cell_shift;
    for (size_t first, end = 0; (first = qs_find_cell(page, end, count, 0)) < count;) {
        end = qs_find_cell(page, first, count, 1);
        memset(start + first * size, 0xdb, (end - first) * size);
    }
}
#endif

/* Frees the pages that have no marks, and gives the size of what is marked. */
static size_t qs_sweep(void) {
    size_t marked_bytes = 0;
    for (size_t index = 0, span; index < qs_heap.page_count; index += span) {
        struct qs_page *page = &qs_heap.pages[index];
        span = page->kind == QS_FREE ? 1 : page->span;
#ifdef QS_STRESS
        if (page->kind != QS_FREE) qs_poison(page, qs_page_start(index));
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
static void qs_plan_next_collection(int was_major, size_t survived, size_t stack_bytes) {
    size_t old_bytes = qs_collector.old_bytes;
#ifdef QS_STRESS
    qs_heap.budget = old_bytes + stack_bytes < 32 << 10 ? 0 : (old_bytes + stack_bytes) / 8;
    qs_collector.old_limit = was_major ? old_bytes + qs_heap.budget + 64 : qs_collector.old_limit;
#else
    /* A small nursery stays in the processor's cache; a large one lets more die young. */
    size_t most = QS_MOST_NURSERY_BYTES / QS_SURVIVAL_RATIO;
    size_t wanted = (survived < most ? survived : most) * QS_SURVIVAL_RATIO;
    if (was_major) qs_collector.old_limit = 2 * old_bytes + QS_LEAST_OLD_BYTES;
    else qs_collector.nursery_bytes = (qs_collector.nursery_bytes + wanted) / 2;
    qs_heap.budget =
        QS_LEAST_NURSERY_BYTES + qs_collector.nursery_bytes + old_bytes / 8 + stack_bytes;
#endif
}

static void qs_mark_and_sweep(int is_major) {
    struct qs_worklist *remembered = &qs_collector.remembered;
    if (is_major) qs_clear_marks();
    for (size_t i = 0; i < remembered->count && !is_major; i++)
        qs_mark_root(*(word *)remembered->items[i]);
    remembered->count = 0;
    size_t stack_bytes = qs_mark_stack();
    qs_mark_root(qs_collector.pinned);
    qs_mark_globals();
    size_t before = qs_collector.old_bytes;
    qs_collector.old_bytes = qs_sweep();
    qs_plan_next_collection(is_major, qs_collector.old_bytes - before, stack_bytes);
}

static void qs_collect(int is_major) {
    qs_expose_roots(qs_mark_and_sweep, is_major || qs_collector.old_bytes > qs_collector.old_limit);
}

/* Gives its argument, but an optimiser must have that very value here, and cannot
 * replace it beforehand with one that is derived from it. */
#if defined __GNUC__ && defined __OPTIMIZE__
static inline __attribute__((always_inline)) word qs_keep(word value) {
    __asm__ volatile("" : "+r"(value));
    return value;
}
#else
#define qs_keep(value) (value)
#endif

static int qs_is_old(word value) {
    word offset = value - qs_word(qs_heap.base);
    const struct qs_page *page = qs_page_at(qs_heap.pages, offset);
    return qs_is_marked(page, qs_cell_at(page, offset));
}

/* The write barrier, for a `slot` that now holds something in the heap. */
static QS_NOINLINE void qs_remember(word *slot) {
    if (!qs_is_old(qs_word(slot)) || qs_is_old(*slot)) return;
    qs_remember_slot(slot);
    if (qs_collector.remembered.count > QS_MOST_REMEMBERED + qs_heap.budget / 8) qs_collect(0);
}
