/* The allocator: segregated size classes, with bitmap allocation.
 *
 * The heap is an array of pages. A page holds cells of one size, and has a mark bit for each
 * cell. collector.c opens with a picture. A cell is free if it is unmarked and has not been
 * handed out since the last collection. So there is no free list: the allocator inverts one
 * 64-bit word of marks, and hands out the cells of the set bits in order.
 *
 * Needs: contract.c, and `qs_collect` from collector.c. */

enum {
#ifdef QS_LIBRARY
    /* A library may be given a small heap, which must still have a page for each size class. */
    QS_PAGE_SHIFT = 12,
#else
    QS_PAGE_SHIFT = 14,
#endif
    QS_PAGE_BYTES = 1 << QS_PAGE_SHIFT,
    QS_CARD_SHIFT = 9,
    QS_CARDS_PER_PAGE = QS_PAGE_BYTES >> QS_CARD_SHIFT,
    /* Cells are 16, 32, 48, 64, 96, 128... bytes. A larger object has whole pages to itself. */
    QS_CLASSES = 18
};

#define qs_class_bytes(number) \
    ((number) < 2 ? 16 << (number) : (48 + (number) % 2 * 16) << ((number) / 2 - 1))

/* What a page holds: cells that the collector scans, cells of plain bytes, nothing, or a later
 * part of a large object. */
enum qs_kind { QS_VALUES, QS_BYTES, QS_FREE, QS_CONTINUED };

/* These types differ from `word` on purpose. By C's aliasing rules no store of a word can then
 * change them, so the C compiler can keep the allocator's state in registers. */
typedef unsigned long long qs_bits;
#if defined __cplusplus
typedef bool qs_card;
#else
typedef _Bool qs_card;
#endif

struct qs_page {
    uint8_t kind, holds_pairs;
    /* Whether any of its cells has been handed out since the last collection. */
    uint8_t is_young;
    uint16_t cell_bytes, cell_count, marked_cells;
    /* In the first page of a large object, its length in pages. In a later one, the distance
     * back to the first. Otherwise 1. */
    uint32_t span;
    /* 2^20 divided by the cell size in units of 16 bytes, so that finding the cell for an
     * address takes a multiplication and no division. */
    uint32_t reciprocal;
    qs_bits marks[QS_PAGE_BYTES / 16 / 64];
};

/* The allocator's position for one size class. Bit N of `free` says that the Nth cell from
 * `start` is free. The other fields say where to look when those cells are used up. */
struct qs_run {
    qs_bits free;
    char *start;
    struct qs_page *page;
    size_t next_word, next_page;
};

static struct qs_heap {
    struct qs_run runs[2][QS_CLASSES];
    size_t next_large_page;
    char *base;
    qs_bits used_bytes, reserved_bytes;
    struct qs_page *pages;
    /* The card table: a flag for each 512 bytes of the heap. The write barrier sets it, so that
     * the next minor collection scans those bytes. */
    qs_card *cards;
    size_t page_count, page_limit;
    /* A collection starts when the bytes allocated since the last one reach the budget. */
    size_t new_bytes, budget;
} qs_heap;

static void qs_collect(int is_major);

/* Set during work that grows with the heap, for a module's host to see. See
 * platforms/wasm/library.c. */
#ifdef __wasm__
static volatile int qs_is_in_upkeep;
#define qs_note_upkeep(is_starting) (qs_is_in_upkeep = (is_starting))
#else
#define qs_note_upkeep(is_starting) (void)0
#endif

static char *qs_page_start(size_t index) { return qs_heap.base + (index << QS_PAGE_SHIFT); }

static void qs_claim_page(size_t index, int kind, unsigned cell_bytes, size_t span) {
    struct qs_page *page = &qs_heap.pages[index];
    page->kind = (uint8_t)kind;
    page->is_young = 1;
    page->holds_pairs = kind == QS_VALUES && cell_bytes == 16;
    page->cell_bytes = (uint16_t)cell_bytes;
    page->cell_count = (uint16_t)(QS_PAGE_BYTES / cell_bytes);
    page->reciprocal = ((1 << 24) + cell_bytes - 1) / cell_bytes;
    page->span = (uint32_t)span;
    if (index == qs_heap.page_count) qs_heap.used_bytes = ++qs_heap.page_count << QS_PAGE_SHIFT;
}

#define qs_table_bytes(size) ((size) / QS_PAGE_BYTES * (sizeof(struct qs_page) + QS_CARDS_PER_PAGE))

/* A platform may set this to space for the page table and the card table. Otherwise they take
 * the start of the heap's memory. */
static void *qs_table_space;

/* `memory` is all zeros, and aligned to a page. */
static void qs_start_heap(char *memory, size_t size) {
    size_t count = size / QS_PAGE_BYTES;
    size_t table_pages = qs_table_space ? 0 : qs_table_bytes(size) / QS_PAGE_BYTES + 1;
    memset(&qs_heap, 0, sizeof qs_heap);
    qs_heap.pages = (struct qs_page *)(qs_table_space ? qs_table_space : (void *)memory);
    qs_heap.cards = (qs_card *)(qs_heap.pages + count);
    qs_heap.base = memory + table_pages * QS_PAGE_BYTES;
    qs_heap.page_limit = count - table_pages;
    qs_heap.reserved_bytes = size;
    if (!qs_extend_heap(qs_heap.base)) qs_fault("out of memory");
    /* Page 0 stays empty. Registers often hold `base`, which would keep an object there alive. */
    qs_claim_page(0, QS_BYTES, QS_PAGE_BYTES, 1);
}

#if defined __GNUC__ || defined __QSCM_CC__
#define qs_lowest_bit(bits) (unsigned)__builtin_ctzll(bits)
#else
/* Counts trailing zeros with a de Bruijn sequence, in which every run of six bits is different. */
static unsigned qs_lowest_bit(qs_bits bits) {
    const char *places = "01`2iaL3mjbZVMA4ngkTec[F]WQNHB<5o_hKlYU@fSdE\\PG;^JX\?RDO:I>C9=876";
    return (unsigned)(places[(bits & (0 - bits)) * 0x03f79d71b4cb0a89 >> 58] - '0');
}
#endif

/* A mask of which of the 64 cells from `first` on exist in the page. */
static inline qs_bits qs_cell_bits(const struct qs_page *page, size_t first) {
    size_t left = page->cell_count - first;
    return left < 64 ? ((qs_bits)1 << left) - 1 : ~(qs_bits)0;
}

/* Moves the run to the next free cells in its page, and gives 0 if there are none. */
static inline int qs_continue_run(struct qs_run *run) {
    const struct qs_page *page = run->page;
    for (size_t cell; page && (cell = run->next_word * 64) < page->cell_count;) {
        run->free = ~page->marks[run->next_word++] & qs_cell_bits(page, cell);
#ifdef QS_STRESS
        if (qs_heap.budget == 0 && run->free) run->free &= 0 - run->free, run->page = NULL;
#endif
        run->start = qs_page_start(run->next_page - 1) + cell * page->cell_bytes;
        if (run->free) return 1;
    }
    return 0;
}

static int qs_is_free_page(size_t index) {
    return index >= qs_heap.page_count || qs_heap.pages[index].kind == QS_FREE;
}

/* Moves the run to the next page with free cells, and gives 0 if there is none. */
static QS_NOINLINE int qs_find_cells(int kind, int size_class) {
    struct qs_run *run = &qs_heap.runs[kind][size_class];
    unsigned bytes = (unsigned)qs_class_bytes(size_class);
    qs_note_upkeep(1);
    while (run->next_page < qs_heap.page_limit) {
        if (!qs_extend_heap(qs_page_start(run->next_page + 1))) break;
        size_t index = run->next_page++;
        struct qs_page *page = &qs_heap.pages[index];
        if (qs_is_free_page(index)) qs_claim_page(index, kind, bytes, 1);
        /* A nearly full page is skipped. Its few free cells would scatter objects that are made
         * together, and so are likely to be used together. */
        if (page->kind != kind || page->cell_bytes != bytes ||
            page->marked_cells > page->cell_count / 4 * 3)
            continue;
        qs_heap.new_bytes += (size_t)(page->cell_count - page->marked_cells) * bytes;
        page->is_young = 1;
        run->page = page;
        run->next_word = 0;
        if (qs_continue_run(run)) return qs_note_upkeep(0), 1;
    }
    return qs_note_upkeep(0), 0;
}

/* Claims `count` zeroed pages in a row for a large object, and gives 0 if there is no room. They
 * end at `next_large_page`. */
static QS_NOINLINE int qs_find_pages(int kind, size_t count) {
    size_t first = qs_heap.next_large_page;
    qs_note_upkeep(1);
    for (size_t index = first; index < first + count && index < qs_heap.page_count; index++)
        if (!qs_is_free_page(index)) first = index + 1;
    qs_note_upkeep(0);
    if (count > qs_heap.page_limit - first) return 0;
    if (!qs_extend_heap(qs_page_start(first + count))) return 0;
    for (size_t i = 0; i < count; i++) {
        if (first + i < qs_heap.page_count) memset(qs_page_start(first + i), 0, QS_PAGE_BYTES);
        qs_claim_page(first + i, i ? (int)QS_CONTINUED : kind, QS_PAGE_BYTES, i ? i : count);
    }
    qs_heap.next_large_page = first + count;
    qs_heap.new_bytes += count * QS_PAGE_BYTES;
    return 1;
}

/* Finds a page with free cells of `size_class`, or if `pages` is not 0 makes a large object.
 * This is where collections start. */
static QS_NOINLINE void qs_find_room(int kind, int size_class, size_t pages) {
    if (qs_heap.new_bytes >= qs_heap.budget) qs_collect(0);
    int is_first = !pages && !qs_heap.runs[kind][size_class].next_page;
    for (int tries = 0; !(pages ? qs_find_pages(kind, pages) : qs_find_cells(kind, size_class));) {
        if (tries++) qs_fault("out of memory");
        qs_collect(1);
    }
    /* Setting up a size class leaves its first cell's address on the stack, where it would keep
     * the head of a stream alive. */
    if (is_first) qs_clear_dead_stack();
}

static QS_NOINLINE void qs_refill(int kind, int size_class) {
    if (!qs_continue_run(&qs_heap.runs[kind][size_class])) qs_find_room(kind, size_class, 0);
}

/* An optimisation barrier. It gives its argument, but the C compiler must have that very value
 * in a register here. So it cannot replace a pointer earlier on by one derived from it, which
 * the collector might not recognise. */
#if defined __GNUC__ && defined __OPTIMIZE__
static QS_INLINE word qs_keep(word value) {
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

/* The address is forced into one register. If the optimiser kept only `start` and the offset,
 * the collector would find no pointer to the cell. */
static QS_INLINE word *qs_take_cell(struct qs_run *run, unsigned bytes) {
    qs_bits free = run->free;
    run->free = free & (free - 1);
    return qs_words(qs_keep(qs_word(run->start + qs_lowest_bit(free) * bytes)));
}

static QS_INLINE word *qs_allocate_cell(int kind, int size_class) {
    struct qs_run *run = &qs_heap.runs[kind][size_class];
    if (qs_unlikely(!run->free)) qs_refill(kind, size_class);
    return qs_take_cell(run, (unsigned)qs_class_bytes(size_class));
}

static QS_NOINLINE void *qs_allocate_any(int kind, word size) {
    if (size > QS_PAGE_BYTES / 2) {
        if (size / QS_PAGE_BYTES >= qs_heap.page_limit) qs_fault("out of memory");
        size_t pages = (size_t)((size + QS_PAGE_BYTES - 1) / QS_PAGE_BYTES);
        qs_find_room(kind, 0, pages);
        return qs_page_start(qs_heap.next_large_page - pages);
    }
    int size_class = size <= 64 ? (int)(size - 1) / 16 : 4;
    while ((word)qs_class_bytes(size_class) < size) size_class++;
    return memset(qs_allocate_cell(kind, size_class), 0, (size_t)qs_class_bytes(size_class));
}

/* Gives `size` bytes of zeros. */
static inline word *qs_allocate(int kind, word size) {
    if (size <= 16) return (word *)memset(qs_allocate_cell(kind, 0), 0, 16);
    if (size <= 32) return (word *)memset(qs_allocate_cell(kind, 1), 0, 32);
    return (word *)qs_allocate_any(kind, size);
}
