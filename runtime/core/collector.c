/* The garbage collector: conservative, non-moving, and generational by sticky mark bits.
 *
 * It is conservative because values have no tags. Any word on the stack, in a global or in a
 * live cell that points into a cell keeps that cell alive. It never moves a cell, because it
 * cannot tell a pointer that it should update from an integer that only looks like one.
 *
 * The heap is made of pages of 16 KiB. A page holds cells of one size and nothing else. What the
 * collector knows of it is in tables at the side:
 *
 *                   +------+------+------+------+------+- - -+------+
 *   the page        | pair | pair | free | pair | pair |     | free |
 *                   +------+------+------+------+------+- - -+------+
 *   marks              1      1      0      0      1            0       a bit for each cell
 *                     old    old          young   old
 *   cards           |_______ 512 bytes _______|______________ - - -     set by the write barrier
 *
 * A collection marks the cells that can be reached. There is no sweep of cells, because the
 * allocator in heap.c reads free cells straight from the marks. Only whole pages are swept.
 *
 * Marks stay set after a collection, which is what makes a cell old. A minor collection stops at
 * a marked cell, and so visits only the young ones, which are together called the nursery. That
 * is sound if no old cell points to a young one, and most objects never change. Three things
 * can: a vector's item, a `mut` field, and the end of a list that is still being built. Each
 * sets its card, and a minor collection treats the marked cells in a set card as roots. A major
 * collection clears all the marks first, and so frees old cells too.
 *
 * Collecting needs no memory. When the mark stack is full, the collector sets the cards of the
 * cell that it has no room for, and scans them later.
 *
 * Needs: heap.c, and `qs_mark_globals` and `qs_expose_roots` from contract.c. */

/* The cdr of a pair that is waiting for the rest of its list. */
#define QS_HOLE ((word)0x9e3779b97f4a7c15u)

enum {
    QS_LEAST_NURSERY_BYTES = 512 << 10,
    QS_MOST_NURSERY_BYTES = 12 << 20,
    /* The nursery is sized for one part in this many to survive. */
    QS_SURVIVAL_RATIO = 64,
    QS_LEAST_OLD_BYTES = 8 << 10,
    /* Between major collections the old cells may grow by half, and then by a spare amount up to
     * this. The spare is their size again, or QS_GROWTH times that while the heap is only
     * growing. */
    QS_MOST_SPARE_BYTES = 192 << 20,
    QS_GROWTH = 4,
    QS_MOST_BLIND_PROMOTIONS = 7,
    QS_MARK_STACK_SIZE = 1 << 15
};

/* Pointers whose cells are yet to be marked. */
static word qs_mark_stack[QS_MARK_STACK_SIZE];

static struct qs_collector {
    int has_overflowed, is_stack_stale;
    /* When most new objects survive, marking them is wasted work. So the collector promotes
     * `blind_run` nurseries in a row without marking, and then measures again. */
    size_t blind_run, blind_left;
    const char *stack_base;
    /* The runtime's own roots: a list of the blocks that are never freed, the open files, the
     * names of a folder that is being listed, and the blocks that a library's host may still be
     * using. */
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

/* Objects that were made together are mostly reached together, but in an order that the
 * processor cannot predict. So marking prefetches the memory around each one. */
#define qs_prefetch_around(value) (qs_prefetch((value) + 1024), qs_prefetch((value) - 256))

/* The mark stack is full, so these words are left for a scan of their cards. */
static QS_COLD void qs_scan_later(const word *first, const word *last) {
    memset(qs_card_of(first), 1, (size_t)(qs_card_of(last) - qs_card_of(first)) + 1);
    qs_collector.has_overflowed = 1;
}

/* Marks every cell that `value` reaches, depth first. A car is followed before its cdr, so a
 * list of lists needs little of the mark stack. Pairs are the commonest cells, and have a quick
 * path of their own. */
static QS_NOINLINE void qs_mark_root(word value) {
    const word base = qs_word(qs_heap.base), size = qs_heap.used_bytes;
    struct qs_page *const pages = qs_heap.pages;
    for (size_t count = 0;; value = qs_mark_stack[--count]) {
        while (value - base < size) {
            size_t offset = (size_t)(value - base);
            struct qs_page *page = &pages[offset >> QS_PAGE_SHIFT];
            if (page->holds_pairs && count < QS_MARK_STACK_SIZE) {
                unsigned cell = offset % QS_PAGE_BYTES / 16;
                if (qs_is_marked(page, cell)) break;
                qs_set_mark(page, cell);
                word car = qs_words(value & ~(word)15)[0];
                value = qs_words(value & ~(word)15)[1];
                if (car - base >= size) continue;
                if (value - base < size) qs_prefetch(value), qs_mark_stack[count++] = value;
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
                if (qs_unlikely(count == QS_MARK_STACK_SIZE)) {
                    qs_scan_later(words, words + last);
                    break;
                }
                qs_mark_stack[count++] = words[last];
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

/* Scans and clears every card that is set. */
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

/* A pair whose cdr is a hole will be filled in with no write barrier, and it has just become
 * old. So its card is set in advance. Only the stack can point to the last pair of an unfinished
 * list. */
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

/* Promotes every young cell, or with 0 makes every cell young again. Either way no old cell
 * points to a young one, so the cards are cleared. */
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

/* Sets the size at which the next major collection runs. A heap that has kept most of what it
 * gained is only growing, so the next one can wait longer. */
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

/* Sizes the nursery. A small one stays in the processor's cache, but a large one gives objects
 * more time to die. */
static void qs_plan_minor_collection(size_t made, size_t survived) {
    size_t most = QS_MOST_NURSERY_BYTES / QS_SURVIVAL_RATIO;
    size_t wanted = qs_least(survived, most) * QS_SURVIVAL_RATIO;
    size_t longer_run = qs_least(2 * qs_collector.blind_run + 1, QS_MOST_BLIND_PROMOTIONS);
    qs_collector.nursery_bytes = (qs_collector.nursery_bytes + wanted) / 2;
    if (qs_collector.blind_left) qs_collector.blind_left--;
    else qs_collector.blind_left = qs_collector.blind_run = survived > made / 2 ? longer_run : 0;
}

/* How much may be allocated before the next collection. It grows with the old cells and the
 * stack, so that collecting takes a bounded share of the time. */
static size_t qs_next_budget(size_t stack) {
    size_t old = qs_collector.old_bytes;
#ifdef QS_STRESS
    return old + stack < 32 << 10 ? 0 : (old + stack) / 8;
#else
    return QS_LEAST_NURSERY_BYTES + qs_collector.nursery_bytes + old / 16 + stack;
#endif
}

/* One collection. `marker` is the top of the stack that has to be scanned. */
static QS_UNSANITISED void qs_mark_and_sweep(int is_major) {
    volatile word marker[2] = {0, 0};
    const char *top = (const char *)marker;
    size_t made = qs_heap.new_bytes, before = qs_collector.old_bytes;
    if (is_major || qs_collector.blind_left) qs_reset_marks(!is_major);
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
    size_t old_bytes = qs_collector.old_bytes + (qs_collector.blind_run ? qs_heap.new_bytes : 0);
    qs_expose_roots(qs_mark_and_sweep, is_major || old_bytes > qs_collector.old_limit);
}

/* The compiler uses the rest of this file in code that seldom runs, to leave no stale pointers
 * behind. See compiler/passes/cold.qscm. */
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
