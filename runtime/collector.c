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
    /* Between major collections the heap grows by half, and by up to this much more. */
    QS_MOST_SPARE_BYTES = 192 << 20,
    QS_GROWTH = 4,
    QS_MOST_TRUST = 7,
    QS_MOST_PENDING = 1 << 15
};

/* Pointers whose cells are yet to be marked. */
static word qs_pending[QS_MOST_PENDING];

static struct qs_collector {
    int has_overflowed, is_stack_stale;
    /* While most of what is made survives, `trust` nurseries in a row are taken to, unseen. */
    size_t trust, unseen_left;
    const char *stack_base;
    /* The runtime's own roots. The first is a list of the blocks that are never freed. */
    word pinned, open_files, scratch, given, lent;
    size_t old_bytes, old_limit, nursery_bytes, live_bytes;
} qs_collector;

static void qs_start_collector(const char *stack_base) {
    memset(&qs_collector, 0, sizeof qs_collector);
    qs_collector.stack_base = stack_base;
#ifndef QS_STRESS
    qs_heap.budget = QS_LEAST_NURSERY_BYTES;
#endif
}

#define qs_in_heap(value) ((word)(value) - qs_word(qs_heap.base) < qs_heap.used_bytes)
#define qs_card_of(slot) (&qs_heap.cards[(size_t)((char *)(slot) - qs_heap.base) >> QS_CARD_SHIFT])
#define qs_first_page(page) \
    (qs_unlikely((page)->kind == QS_CONTINUED) ? (page) - (page)->span : (page))
#define qs_cell_at(page, offset) \
    ((unsigned)(offset) % QS_PAGE_BYTES / 16 * (page)->reciprocal >> 20)
#define qs_is_marked(page, cell) ((page)->marks[(cell) / 64] >> (cell) % 64 & 1)
#define qs_set_mark(page, cell) \
    ((page)->marks[(cell) / 64] |= (qs_bits)1 << (cell) % 64, (page)->marked_cells++)

#ifdef __GNUC__
#define qs_prefetch(value) __builtin_prefetch(qs_bytes(value))
#else
#define qs_prefetch(value) (void)0
#endif

/* What was made together is mostly reached together, but in an order that no processor guesses. */
#define qs_prefetch_around(value) (qs_prefetch((value) + 1024), qs_prefetch((value) - 256))

static QS_COLD void qs_scan_later(const word *first, const word *last) {
    memset(qs_card_of(first), 1, (size_t)(qs_card_of(last) - qs_card_of(first)) + 1);
    qs_collector.has_overflowed = 1;
}

/* Marks all that `value` reaches. A car is followed before its cdr, so a list of
 * lists needs little room. */
static QS_NOINLINE void qs_mark_root(word value) {
    const word base = qs_word(qs_heap.base), size = qs_heap.used_bytes;
    struct qs_page *const pages = qs_heap.pages;
    for (size_t count = 0;; value = qs_pending[--count]) {
        while (value - base < size) {
            size_t offset = (size_t)(value - base);
            struct qs_page *page = &pages[offset >> QS_PAGE_SHIFT];
            if (page->holds_pairs && count < QS_MOST_PENDING) {
                unsigned cell = offset % QS_PAGE_BYTES / 16;
                if (qs_is_marked(page, cell)) break;
                qs_set_mark(page, cell);
                word car = qs_words(value & ~(word)15)[0];
                value = qs_words(value & ~(word)15)[1];
                if (car - base >= size) continue;
                if (value - base < size) qs_prefetch(value), qs_pending[count++] = value;
                qs_prefetch_around(car);
                value = car;
                continue;
            }
            page = qs_first_page(page);
            unsigned cell = qs_cell_at(page, offset);
            if (page->kind == QS_FREE || cell >= page->cell_count) break;
            if (qs_is_marked(page, cell)) break;
            qs_set_mark(page, cell);
            if (page->kind == QS_BYTES) break;
            size_t start = offset / QS_PAGE_BYTES * QS_PAGE_BYTES + cell * page->cell_bytes;
            if (qs_unlikely(page->span > 1)) start = (size_t)(page - pages) << QS_PAGE_SHIFT;
            const word *words = qs_words(base + start);
            for (size_t last = (size_t)page->span * (page->cell_bytes / 8) - 1; last > 0; last--) {
                if (words[last] - base >= size) continue;
                if (qs_unlikely(count == QS_MOST_PENDING)) {
                    qs_scan_later(words, words + last);
                    break;
                }
                qs_pending[count++] = words[last];
                qs_prefetch(words[last]);
            }
            value = words[0];
        }
        if (count == 0) return;
    }
}

/* Marks what the marked cells in one card of the page `index` point to. */
static void qs_scan_card(size_t index, unsigned card) {
    const struct qs_page *page = qs_first_page(&qs_heap.pages[index]);
    const word *words = (const word *)qs_page_start(index);
    for (unsigned at = card << QS_CARD_SHIFT, end = (card + 1) << QS_CARD_SHIFT; at < end;) {
        unsigned cell = qs_cell_at(page, at), next = (cell + 1) * page->cell_bytes;
        for (; qs_is_marked(page, cell) && at < next && at < end; at += sizeof(word))
            if (qs_in_heap(words[at / sizeof(word)])) qs_mark_root(words[at / sizeof(word)]);
        at = next;
    }
}

static void qs_scan_cards(void) {
    static const qs_card clean[QS_CARDS_PER_PAGE] = {0};
    qs_collector.has_overflowed = 0;
    for (size_t index = 0; index < qs_heap.page_count; index++) {
        qs_card *cards = qs_card_of(qs_page_start(index));
        if (memcmp(cards, clean, sizeof clean) == 0) continue;
        const struct qs_page *page = qs_first_page(&qs_heap.pages[index]);
        for (unsigned card = 0; card < QS_CARDS_PER_PAGE; card++) {
            if (!cards[card]) continue;
            cards[card] = 0;
            if (page->kind == QS_VALUES && page->marked_cells) qs_scan_card(index, card);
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

static void qs_set_all_marks(struct qs_page *page, int is_marked) {
    memset(page->marks, 0, sizeof page->marks);
    for (unsigned cell = 0; is_marked && cell < page->cell_count; cell += 64)
        page->marks[cell / 64] = qs_cell_bits(page, cell);
    page->marked_cells = is_marked ? page->cell_count : 0;
}

/* Either all that was made is now old, or nothing is. So no card matters. */
static void qs_reset_marks(int is_marked) {
    for (size_t index = 0; index < qs_heap.page_count; index++) {
        struct qs_page *page = &qs_heap.pages[index];
        if (page->kind < QS_FREE && (page->is_young || !is_marked))
            qs_set_all_marks(page, is_marked);
    }
    memset(qs_heap.cards, 0, qs_heap.page_count * QS_CARDS_PER_PAGE);
}

#ifdef QS_STRESS
/* Overwrites the free cells of a page, so that a use of one is sure to go wrong. */
static void qs_poison(const struct qs_page *page, char *start) {
    size_t size = (size_t)page->span * page->cell_bytes;
    for (unsigned first = 0, end; first < page->cell_count; first = end + 1) {
        for (end = first; end < page->cell_count && !qs_is_marked(page, end);)
            end += end % 64 == 0 && !page->marks[end / 64] ? 64 : 1;
        if (end > page->cell_count) end = page->cell_count;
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
        page->is_young = 0;
        marked_bytes += span * page->marked_cells * page->cell_bytes;
        for (size_t i = 0; i < span && !page->marked_cells; i++)
            page[i].kind = QS_FREE, page[i].holds_pairs = 0;
    }
    memset(qs_heap.runs, 0, sizeof qs_heap.runs);
    qs_heap.next_large_page = qs_heap.new_bytes = 0;
    return marked_bytes;
}

static size_t qs_least(size_t a, size_t b) { return a < b ? a : b; }

/* A heap that kept most of what it had gained is only growing, so looking again can wait. */
static void qs_plan_major_collection(size_t before) {
    size_t live = qs_collector.old_bytes, lived = qs_collector.live_bytes;
    size_t times = live > lived + (before - lived) / 2 ? QS_GROWTH : 1;
    size_t spare = times * qs_least(live, QS_MOST_SPARE_BYTES / QS_GROWTH);
    qs_collector.old_limit = live + live / 2 + spare + QS_LEAST_OLD_BYTES;
    qs_collector.live_bytes = live;
#ifdef QS_STRESS
    qs_collector.old_limit = live + live / 8 + 64;
#endif
}

/* A small nursery stays in the processor's cache; a large one lets more die young. */
static void qs_plan_minor_collection(size_t made, size_t survived) {
    size_t most = QS_MOST_NURSERY_BYTES / QS_SURVIVAL_RATIO;
    size_t wanted = qs_least(survived, most) * QS_SURVIVAL_RATIO;
    size_t trust = qs_least(2 * qs_collector.trust + 1, QS_MOST_TRUST);
    qs_collector.nursery_bytes = (qs_collector.nursery_bytes + wanted) / 2;
    if (qs_collector.unseen_left) qs_collector.unseen_left--;
    else qs_collector.unseen_left = qs_collector.trust = survived > made / 2 ? trust : 0;
}

/* Allocation until the next collection is in proportion to that collection's work. */
static size_t qs_next_budget(size_t stack) {
    size_t old = qs_collector.old_bytes;
#ifdef QS_STRESS
    return old + stack < 32 << 10 ? 0 : (old + stack) / 8;
#else
    return QS_LEAST_NURSERY_BYTES + qs_collector.nursery_bytes + old / 16 + stack;
#endif
}

static QS_UNSANITISED void qs_mark_and_sweep(int is_major) {
    volatile word marker[2] = {0, 0};
    const char *top = (const char *)marker;
    size_t made = qs_heap.new_bytes, before = qs_collector.old_bytes;
    if (is_major || qs_collector.unseen_left) qs_reset_marks(!is_major);
    else qs_scan_cards();
    qs_visit_stack(top, qs_mark_root);
    qs_mark_root(qs_collector.pinned);
    qs_mark_root(qs_collector.open_files);
    qs_mark_root(qs_collector.scratch);
    qs_mark_root(qs_collector.given);
    qs_mark_root(qs_collector.lent);
    qs_mark_globals();
    while (qs_collector.has_overflowed) qs_scan_cards();
    qs_visit_stack(top, qs_watch_hole);
    qs_collector.is_stack_stale = 1;
    qs_collector.old_bytes = qs_sweep();
    if (is_major) qs_plan_major_collection(before);
    else qs_plan_minor_collection(made, qs_collector.old_bytes - before);
    qs_heap.budget = qs_next_budget((size_t)(qs_collector.stack_base - top));
}

static void qs_collect(int is_major) {
    size_t old_bytes = qs_collector.old_bytes + (qs_collector.trust ? qs_heap.new_bytes : 0);
    qs_expose_roots(qs_mark_and_sweep, is_major || old_bytes > qs_collector.old_limit);
}

/* For code that seldom runs: see compiler/passes/cold.qscm. */
#define qs_take(root) qs_take_from(&(root))
#define qs_clear() qs_clear_dead_stack()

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
