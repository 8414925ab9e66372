/* How pairs, blocks, vectors and records are laid out, and the primitives on them.
 *
 *   pair      [car][cdr]
 *   vector    [length][item]...
 *   record    [the number of its kind][field]...
 *   block     [spare][byte]...[spare]
 *
 * In a checked build a block has a header, and values have tags. See checked/values.c.
 *
 * Needs: collector.c. */

#define qs_car(pair) (qs_words(pair)[0])
#define qs_cdr(pair) (qs_words(pair)[1])

/* The store is volatile because gcc would otherwise merge neighbouring stores by way of a vector
 * register, which is slower. */
#define qs_initialise(slot, value) (*(volatile word *)&(slot) = (value))

static QS_NOINLINE word qs_cons_out_of_line(word car, word cdr) {
    word *pair = qs_allocate_cell(QS_VALUES, 0);
    pair[0] = car;
    pair[1] = cdr;
    return qs_word(pair);
}

/* The slow path is given the operands and makes the pair itself, so that the caller need not
 * keep them in saved registers across a call. */
static QS_INLINE word qs_cons(word car, word cdr) {
    struct qs_run *run = &qs_heap.runs[QS_VALUES][0];
    if (qs_unlikely(!run->free)) return qs_cons_out_of_line(car, cdr);
    word *pair = qs_take_cell(run, 16);
    qs_initialise(pair[0], car);
    pair[1] = cdr;
    return qs_word(pair);
}

/* std/list and compiler/passes/lists.qscm build a list from the front. Its last pair has a hole
 * for a cdr until the next pair is known. */
#define qs_open_pair(item) qs_cons(item, QS_HOLE)
#define qs_close_pair(pair, rest) (qs_cdr(pair) = (rest))

static QS_INLINE word qs_extend(word last, word item) {
    word pair = qs_open_pair(item);
    return qs_close_pair(last, pair);
}

#define qs_get(pointer) ((word)*qs_bytes(pointer))
#define qs_set(pointer, byte) ((word)(*qs_bytes(pointer) = (unsigned char)(byte)))

static inline size_t qs_count(word count) {
    if (qs_unlikely(qs_less(count, 0))) qs_fault("a run of bytes is given a negative size");
    return (size_t)count;
}

static inline word qs_fill(word to, word byte, word count) {
    return memset(qs_bytes(to), (unsigned char)byte, qs_count(count)), to;
}

static inline word qs_move(word to, word from, word count) {
    return memmove(qs_bytes(to), qs_bytes(from), qs_count(count)), to;
}

static inline word qs_compare(word a, word b, word count) {
    int order = memcmp(qs_bytes(a), qs_bytes(b), qs_count(count));
    return (word)((order > 0) - (order < 0));
}

static inline word qs_index(word start, word byte, word count) {
    const void *found = memchr(qs_bytes(start), (unsigned char)byte, qs_count(count));
    return found ? qs_word(found) - start : (word)-1;
}

/* A block has a spare byte at each end, so that a pointer just outside it still keeps it alive.
 * In a program that calls C, a block is also aligned for anything that fits in it. */
#if defined QS_CHECKED && defined QS_FOREIGN
#define qs_lead(size) 16
#elif defined QS_CHECKED
#define qs_lead(size) 8
#elif defined QS_FOREIGN
#define qs_lead(size) ((size) < 16 ? 8 : 16)
#else
#define qs_lead(size) 1
#endif

/* In a checked build, the word before a block has its size, the site that made it, and whether it
 * is a literal. A site whose number does not fit is left out. */
#define qs_header(block) (qs_words(block)[-1])
#define qs_make_header(size, origin, is_literal) \
    ((word)(size) << 24 | (word)((origin) >> 23 ? 0 : (origin)) << 1 | (is_literal))

#ifdef QS_CHECKED
static unsigned qs_origin;
#define qs_note_size(block, size) (qs_header(block) = qs_make_header(size, qs_origin, 0))
#else
#define qs_note_size(block, size) (void)0
#endif

/* The first address from `block` on that is aligned for a word. */
#define qs_aligned(block) (((block) + 7) & ~(word)7)

static inline word qs_new(word size) {
    if (qs_less(size, 0)) qs_fault("`new` is given a negative size");
    word block = qs_word(qs_allocate(QS_BYTES, size + qs_lead(size) + 1)) + qs_lead(size);
    qs_note_size(block, size);
    return block;
}

/* Makes a pair whose car is a block, for a primitive to give. Its cdr is a list or an integer. */
#ifdef QS_CHECKED
static word qs_cons_block(word block, word rest, int is_list);
#else
#define qs_cons_block(block, rest, is_list) qs_cons(block, rest)
#endif

static word qs_new_forever(word size) {
    word block = qs_new(size);
    qs_collector.pinned = qs_cons(block, qs_collector.pinned);
    return block;
}

/* String literals, and the closures that capture nothing, are the members of one struct that the
 * program defines. */
static word qs_constants_start, qs_constants_end;
#define qs_constant(member) (qs_constants_start + offsetof(struct qs_constants, member))

/* A checked build that calls C keeps the original constants, to see if C writes to a literal. */
#if defined QS_CHECKED && defined QS_FOREIGN
enum { QS_ALWAYS_COPY_CONSTANTS = 1 };
#else
enum { QS_ALWAYS_COPY_CONSTANTS = 0 };
#endif
static word qs_original_constants;

/* A pointer must not look like an everyday integer. If the linker has put the constants at a low
 * address, they are copied into the heap. */
static void qs_place_constants(const void *constants, size_t size) {
    qs_constants_start = qs_original_constants = qs_word(constants);
    if (QS_ALWAYS_COPY_CONSTANTS || qs_constants_start >> 32 == 0) {
        qs_constants_start = qs_aligned(qs_new_forever(size + sizeof(word)));
        memcpy(qs_bytes(qs_constants_start), constants, size);
    }
    qs_constants_end = qs_constants_start + size;
}

/* Vectors. */
#define qs_vector_length(vector) (qs_words(vector)[0])
#define qs_vector_ref(vector, index) (qs_words(vector)[(word)(index) + 1])

#define qs_make_vector(length) qs_new_vector(length, 1)

static inline word qs_new_vector(word length, word words_per_item) {
    if (qs_less(length, 0)) qs_fault("`make-vector` is given a negative size");
    if (length >> 48) qs_fault("out of memory");
    word *vector = qs_allocate(QS_VALUES, (length * words_per_item + 1) * sizeof(word));
    vector[0] = length;
    return qs_word(vector);
}

/* A store with no write barrier, for where the compiler has shown that none is needed. */
#define qs_vector_put(vector, index, item) (qs_vector_ref(vector, index) = (item))

static QS_INLINE word qs_vector_set(word vector, word index, word item) {
    qs_vector_ref(vector, index) = item;
    if (qs_in_heap(item)) *qs_card_of(&qs_vector_ref(vector, index)) = 1;
    return item;
}

/* Records. A closure is laid out alike, with its code in place of the kind. */
#define qs_field(object, index) (qs_words(object)[(index) + 1])

static inline word qs_kind(word record) { return record ? qs_words(record)[0] : 0; }

/* The caller fills in the fields before anything else is allocated, and so needs no barrier. */
static QS_INLINE word *qs_allocate_fields(int count) {
    if (count >= 16) return qs_allocate(QS_VALUES, (word)(count + 1) * sizeof(word));
    int size_class = count < 8 ? count / 2 : count / 4 + 2;
    word *object = qs_allocate_cell(QS_VALUES, size_class);
    /* The rest of the cell is cleared, or what it held before could keep garbage alive. */
    for (int i = count + 1; i < qs_class_bytes(size_class) / 8; i++) object[i] = 0;
    return object;
}

static QS_INLINE word qs_object(word header, int count) {
    word *object = qs_allocate_fields(count);
    object[0] = header;
    return qs_word(object);
}

static inline word qs_same_string(word string, word literal) {
    if (!string) return 0;
    const unsigned char *a = qs_bytes(string), *b = qs_bytes(literal);
    while (*a && *a == *b) a++, b++;
    return *a == *b;
}
