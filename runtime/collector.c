/* The collector: conservative, generational, and never moving anything.
 *
 * Any word that points into a cell keeps it. Marks stay set after a collection,
 * which makes those cells old: a minor collection stops at them. That is sound
 * because most objects never change, so an old one cannot point at a young one. The
 * exceptions set their cards: a vector's item, a `mut` field, and the end of a list
 * that is still being built. A major collection clears the marks first.
 *
 * Collecting needs no memory: a cell that there is no room to scan sets its cards too. */

/* The cdr of a pair that is waiting for the rest of its list. */
#define QS_HOLE ((word)0x9e3779b97f4a7c15u)

enum {
    QS_LEAST_NURSERY_BYTES = 512 << 10,
    QS_MOST_NURSERY_BYTES = 12 << 20,
    /* The nursery is sized for one part in this many to survive. */
    QS_SURVIVAL_RATIO = 64,
    QS_LEAST_OLD_BYTES = 8 << 10,
    QS_MOST_PENDING = 1 << 15
};

/* Pointers whose cells are yet to be marked. */
static word qs_pending[QS_MOST_PENDING];

static struct qs_collector {
    int has_overflowed, is_stack_stale;
    const char *stack_base;
    /* The runtime's own roots. The first is a list of the blocks that are never freed. */
    word pinned, open_files, scratch;
    size_t old_bytes, old_limit, nursery_bytes;
} qs_collector;

static void qs_start_collector(const char *stack_base) {
    memset(&qs_collector, 0, sizeof qs_collector);
    qs_collector.stack_base = stack_base;
#ifndef QS_STRESS
    qs_heap.budget = QS_LEAST_NURSERY_BYTES;
#endif
}

#define qs_in_heap(value) \
    (((word)(value) - qs_word(qs_heap.base)) >> QS_PAGE_SHIFT < qs_heap.page_count)

/* The page on which the object at `offset` starts, and its cell there. */
#define qs_page_at(pages, offset) qs_first_page(&(pages)[(offset) >> QS_PAGE_SHIFT])
#define qs_cell_at(page, offset) ((size_t)((offset) % QS_PAGE_BYTES) >> (page)->cell_shift)

static inline struct qs_page *qs_first_page(struct qs_page *page) {
    return qs_unlikely(page->kind == QS_CONTINUED) ? page - page->span : page;
}

#define qs_card_of(slot) (&qs_heap.cards[(size_t)((char *)(slot) - qs_heap.base) >> QS_CARD_SHIFT])

static QS_COLD void qs_scan_later(const word *first, const word *last) {
    memset(qs_card_of(first), 1, (size_t)(qs_card_of(last) - qs_card_of(first)) + 1);
    qs_collector.has_overflowed = 1;
}

/* Marks all that `value` reaches. A car is followed before its cdr, so a list of
 * lists needs little room. */
static QS_NOINLINE void qs_mark_root(word value) {
    const word base = qs_word(qs_heap.base), size = (word)qs_heap.page_count << QS_PAGE_SHIFT;
    struct qs_page *const pages = qs_heap.pages;
    for (size_t count = 0;; value = qs_pending[--count]) {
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
                if (qs_unlikely(count == QS_MOST_PENDING)) {
                    qs_scan_later(words, words + last);
                    break;
                }
                qs_pending[count++] = words[last];
            }
            value = words[0];
        }
        if (count == 0) return;
    }
}

/* Marks what the marked cells in one card of the page `index` point to. */
static void qs_scan_card(size_t index, size_t card) {
    const struct qs_page *page = qs_first_page(&qs_heap.pages[index]);
    if (page->kind != QS_VALUES || !page->marked_cells) return;
    const word *words = (const word *)qs_page_start(index);
    size_t step = (size_t)1 << page->cell_shift;
    if (step >> QS_CARD_SHIFT) step = 1 << QS_CARD_SHIFT;
    for (size_t at = card << QS_CARD_SHIFT; at >> QS_CARD_SHIFT == card; at += step) {
        if (!qs_is_marked(page, at >> page->cell_shift)) continue;
        for (size_t i = at / sizeof(word); i < (at + step) / sizeof(word); i++)
            if (qs_in_heap(words[i])) qs_mark_root(words[i]);
    }
}

static void qs_scan_cards(void) {
    static const unsigned char clean[QS_CARDS_PER_PAGE] = {0};
    qs_collector.has_overflowed = 0;
    for (size_t index = 0; index < qs_heap.page_count; index++) {
        unsigned char *cards = qs_card_of(qs_page_start(index));
        if (memcmp(cards, clean, sizeof clean) == 0) continue;
        for (size_t card = 0; card < QS_CARDS_PER_PAGE; card++) {
            if (!cards[card]) continue;
            cards[card] = 0;
            qs_scan_card(index, card);
        }
    }
}

/* A machine with 32-bit registers may keep only the low half of a word. */
#ifdef __wasm__
#define qs_stack_word(slot) (*(const word *)(slot))
#else
#define qs_stack_word(slot) qs_word(*(const volatile uintptr_t *)(slot))
#endif

/* Calls `visit` on each word of the stack that points into the heap. */
static QS_UNSANITISED void qs_visit_stack(const char *top, void (*visit)(word)) {
    uintptr_t end = (uintptr_t)qs_collector.stack_base;
    for (uintptr_t slot = (uintptr_t)top; slot < end; slot += sizeof slot) {
        word value = qs_stack_word(slot);
        if (qs_in_heap(value)) visit(value);
    }
}

/* A pair with a hole will be written with no barrier. Only the stack can lead to one. */
static void qs_watch_hole(word value) {
    word *cdr = qs_words((value & ~(word)15) + 8);
    if (*cdr == QS_HOLE) *qs_card_of(cdr) = 1;
}

static void qs_clear_marks(void) {
    for (size_t index = 0; index < qs_heap.page_count; index++) {
        memset(qs_heap.pages[index].marks, 0, sizeof qs_heap.pages[index].marks);
        qs_heap.pages[index].marked_cells = 0;
    }
    memset(qs_heap.cards, 0, qs_heap.page_count * QS_CARDS_PER_PAGE);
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
    for (size_t index = 1, span; index < qs_heap.page_count; index += span) {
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

static QS_UNSANITISED void qs_mark_and_sweep(int is_major) {
    volatile word marker[2] = {0, 0};
    const char *top = (const char *)marker;
    if (is_major) qs_clear_marks();
    else qs_scan_cards();
    qs_visit_stack(top, qs_mark_root);
    qs_mark_root(qs_collector.pinned);
    qs_mark_root(qs_collector.open_files);
    qs_mark_root(qs_collector.scratch);
    qs_mark_globals();
    while (qs_collector.has_overflowed) qs_scan_cards();
    qs_visit_stack(top, qs_watch_hole);
    qs_collector.is_stack_stale = 1;
    size_t stack_bytes = (size_t)(qs_collector.stack_base - top);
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
#elif defined _MSC_VER
static inline word qs_keep(word value) {
    volatile word kept = value;
    return kept;
}
#else
#define qs_keep(value) (value)
#endif

/* For code that seldom runs: see compiler/cold.qscm. */
#define qs_take(root) qs_take_from(&(root))
#define qs_clear() qs_word(qs_clear_dead_stack(NULL))

static inline word qs_take_from(volatile word *root) {
    word value = *root;
    *root = 0;
    return value;
}

#ifdef __GNUC__
#define qs_not_inlined(function) ((__typeof__(&function))(uintptr_t)qs_keep((uintptr_t)function))
#else
#define qs_not_inlined(function) function
#endif
