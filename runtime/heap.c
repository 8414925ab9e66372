/* The heap: pages, each of cells of one size, and one mark bit for each cell.
 *
 * A cell is free if it is unmarked and has not been handed out since the last
 * collection. Allocation bumps a pointer through a run of free cells. */

enum {
    QS_PAGE_SHIFT = 14,
    QS_PAGE_BYTES = 1 << QS_PAGE_SHIFT,
    QS_PAIR_SHIFT = 4,
    QS_CARD_SHIFT = 9,
    QS_CARDS_PER_PAGE = QS_PAGE_BYTES >> QS_CARD_SHIFT,
    /* Cells are 16 << class bytes. A larger object has whole pages to itself. */
    QS_CLASSES = QS_PAGE_SHIFT - QS_PAIR_SHIFT
};

enum qs_kind { QS_VALUES, QS_BYTES, QS_FREE, QS_CONTINUED };

struct qs_page {
    uint8_t kind;
    uint8_t cell_shift;
    uint16_t marked_cells;
    /* A large object's length in pages, or how far back a continued one starts. */
    uint32_t span;
    uint64_t marks[(QS_PAGE_BYTES >> QS_PAIR_SHIFT) / 64];
};

/* `left` counts bytes up to 0. A pointer to the next cell would, once the run is spent, be one to
 * some other cell, which it would keep alive from a register. */
struct qs_run {
    char *end;
    ptrdiff_t left;
};

static struct qs_heap {
    struct qs_run runs[2][QS_CLASSES];
    /* Where the search for a page goes on, for each class and for large objects. */
    size_t next_page[2][QS_CLASSES], next_large_page;
    char *base;
    struct qs_page *pages;
    /* A byte for each stretch of the heap, which is set if the collector must scan it again. */
    unsigned char *cards;
    size_t page_count, page_limit;
    size_t new_bytes, budget;
} qs_heap;

static void qs_collect(int is_major);

/* `memory` is all zeros, and aligned to a page. The pages' table and the cards are at its start. */
static void qs_start_heap(char *memory, size_t size) {
    size_t count = size / QS_PAGE_BYTES;
    size_t table_pages = count * (sizeof(struct qs_page) + QS_CARDS_PER_PAGE) / QS_PAGE_BYTES + 1;
    memset(&qs_heap, 0, sizeof qs_heap);
    qs_heap.pages = (struct qs_page *)memory;
    qs_heap.cards = (unsigned char *)(qs_heap.pages + count);
    qs_heap.base = memory + table_pages * QS_PAGE_BYTES;
    qs_heap.page_limit = count - table_pages;
    if (!qs_extend_heap(qs_heap.base)) qs_fault("out of memory");
    /* Registers often hold `base`, so no object may be there. That page has no cells. */
    qs_heap.pages[qs_heap.page_count].kind = QS_BYTES;
    qs_heap.pages[qs_heap.page_count++].cell_shift = QS_PAGE_SHIFT;
}

static char *qs_page_start(size_t index) { return qs_heap.base + (index << QS_PAGE_SHIFT); }

static int qs_is_marked(const struct qs_page *page, size_t cell) {
    return page->marks[cell / 64] >> (cell % 64) & 1;
}

static size_t qs_lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return (size_t)__builtin_ctzll(bits);
#else
    size_t index = 0;
    while (!(bits >> index & 1)) index++;
    return index;
#endif
}

/* The first cell from `cell` on whose mark is `wanted`, or else `count`. */
static inline size_t qs_find_cell(const struct qs_page *page, size_t cell, size_t count,
                                  int wanted) {
    for (; cell < count; cell = (cell | 63) + 1) {
        uint64_t found = (wanted ? page->marks[cell / 64] : ~page->marks[cell / 64]) >> (cell % 64);
        if (found) return cell + qs_lowest_bit(found);
    }
    return count;
}

/* Gives whether there is a run of free cells from `cell` on, in page `index`. */
static int qs_find_run(struct qs_run *run, size_t index, size_t cell) {
    const struct qs_page *page = &qs_heap.pages[index];
    size_t count = QS_PAGE_BYTES >> page->cell_shift;
    size_t first = qs_find_cell(page, cell, count, 0);
    size_t end = page->marked_cells ? qs_find_cell(page, first, count, 1) : count;
#ifdef QS_STRESS
    if (first < end && qs_heap.budget == 0) end = first + 1;
#endif
    run->left = -(ptrdiff_t)((end - first) << page->cell_shift);
    run->end = qs_page_start(index) + (end << page->cell_shift);
    qs_heap.new_bytes += (end - first) << page->cell_shift;
    return first < end;
}

static void qs_claim_page(size_t index, int kind, int cell_shift, size_t span) {
    qs_heap.pages[index].kind = (uint8_t)kind;
    qs_heap.pages[index].cell_shift = (uint8_t)cell_shift;
    qs_heap.pages[index].span = (uint32_t)span;
    if (index == qs_heap.page_count) qs_heap.page_count++;
}

static int qs_is_free_page(size_t index) {
    return index >= qs_heap.page_count || qs_heap.pages[index].kind == QS_FREE;
}

static QS_NOINLINE char *qs_find_cells(int kind, int size_class) {
    struct qs_run *run = &qs_heap.runs[kind][size_class];
    size_t *next = &qs_heap.next_page[kind][size_class];
    int shift = QS_PAIR_SHIFT + size_class;
    size_t used = run->end ? (size_t)(run->end - qs_heap.base) % QS_PAGE_BYTES : 0;
    if (used && qs_find_run(run, *next - 1, used >> shift)) return run->end + run->left;
    while (*next < qs_heap.page_limit && qs_extend_heap(qs_page_start(*next + 1))) {
        size_t index = (*next)++;
        const struct qs_page *page = &qs_heap.pages[index];
        if (qs_is_free_page(index)) qs_claim_page(index, kind, shift, 1);
        /* The runs of a page that is mostly full are too short to be worth finding. */
        if (page->kind == kind && page->cell_shift == shift &&
            page->marked_cells << shift <= QS_PAGE_BYTES / 2 && qs_find_run(run, index, 0))
            return run->end + run->left;
    }
    return NULL;
}

/* Gives `count` pages of zeros. */
static QS_NOINLINE char *qs_find_pages(int kind, size_t count) {
    size_t first = qs_heap.next_large_page;
    for (size_t index = first; index < first + count && index < qs_heap.page_count; index++)
        if (!qs_is_free_page(index)) first = index + 1;
    if (count > qs_heap.page_limit - first || !qs_extend_heap(qs_page_start(first + count)))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (first + i < qs_heap.page_count) memset(qs_page_start(first + i), 0, QS_PAGE_BYTES);
        qs_claim_page(first + i, i ? (int)QS_CONTINUED : kind, QS_PAGE_SHIFT, i ? i : count);
    }
    qs_heap.next_large_page = first + count;
    qs_heap.new_bytes += count * QS_PAGE_BYTES;
    return qs_page_start(first);
}

/* Starts the next run of `size_class`, or with `pages` makes a large object. */
static QS_NOINLINE char *qs_find_room(int kind, int size_class, size_t pages) {
    if (qs_heap.new_bytes >= qs_heap.budget) qs_collect(0);
    int is_first = !pages && !qs_heap.runs[kind][size_class].end;
    for (int has_collected_all = 0;; has_collected_all = 1) {
        char *room = pages ? qs_find_pages(kind, pages) : qs_find_cells(kind, size_class);
        if (room) return is_first ? qs_clear_dead_stack(room) : room;
        if (has_collected_all) qs_fault("out of memory");
        qs_collect(1);
    }
}

static inline word *qs_allocate_cell(int kind, int size_class) {
    struct qs_run *run = &qs_heap.runs[kind][size_class];
    char *cell = qs_unlikely(!run->left) ? qs_find_room(kind, size_class, 0) : run->end + run->left;
    run->left += 16 << size_class;
    return (word *)cell;
}

static QS_NOINLINE void *qs_allocate_any(int kind, word size) {
    int size_class = 0;
    if (size > QS_PAGE_BYTES / 2) {
        if (size / QS_PAGE_BYTES >= qs_heap.page_limit) qs_fault("out of memory");
        return qs_find_room(kind, 0, (size_t)((size + QS_PAGE_BYTES - 1) / QS_PAGE_BYTES));
    }
    while ((word)16 << size_class < size) size_class++;
    return memset(qs_allocate_cell(kind, size_class), 0, (size_t)16 << size_class);
}

/* Gives `size` bytes of zeros. */
static inline word *qs_allocate(int kind, word size) {
    if (size <= 16) return (word *)memset(qs_allocate_cell(kind, 0), 0, 16);
    if (size <= 32) return (word *)memset(qs_allocate_cell(kind, 1), 0, 32);
    return (word *)qs_allocate_any(kind, size);
}
