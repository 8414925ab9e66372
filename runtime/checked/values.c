/* Values in a checked build, and the tests on them. compiler/back/checks.qscm decides which tests
 * a program needs, and compiler/back/tags.qscm which of its values carry a tag.
 *
 * A value is 64 bits and a tag. A pointer's tag is the address of its block, and its bits are an
 * offset. The tag keeps the block alive, so the offset can be anything:
 *
 *            header        the tag points here
 *   +------+--------+------+------+------+- - -+------+-------+
 *   | (a)  |  size  |  0   |  1   |  2   |     |size-1| spare |
 *   +------+--------+------+------+------+- - -+------+-------+
 *
 * Only a program that meets C has the word (a). It is 0, except in a view of memory that a
 * library's host owns, where it is the distance to that memory.
 *
 * Needs: the core. */

/* The tags of other values. A function's also has 8 for each of its parameters. */
enum { QS_INTEGER, QS_FLOAT, QS_PAIR, QS_OPEN_FILE, QS_VECTOR, QS_HANDLE, QS_RECORD, QS_FUNCTION };

#define qs_same(value) (value)
static inline word qs_tag_unless_zero(word bits, word tag) { return bits ? tag : 0; }

/* The tag of a function's result. The caller takes it before anything can be allocated. */
static word qs_result_tag;
#define qs_give_tag(tag) (qs_result_tag = (tag))
#define qs_take_tag() qs_result_tag

/* Blocks. */
#define qs_size_of(block) (qs_header(block) >> 24)
#define qs_origin_of(block) (qs_header(block) >> 1 & 0x7fffff)
#define qs_is_literal(block) (qs_header(block) & 1)
#define qs_set_origin(site) (qs_origin = (unsigned)(site))
#define qs_distance_of(block) (qs_words(block)[-2])

#if defined QS_LIBRARY && !defined __wasm__
#define qs_address(offset, block) ((block) + (offset) + qs_distance_of(block))
#else
#define qs_address(offset, block) ((word)(block) + (offset))
#endif

#ifdef QS_FOREIGN
#define QS_LITERAL(size) struct { word distance, header; char bytes[(size) + 1]; }
#define QS_LITERAL_HEADER(size, origin) 0, qs_make_header(size, origin, 1)
#else
#define QS_LITERAL(size) struct { word header; char bytes[(size) + 1]; }
#define QS_LITERAL_HEADER(size, origin) qs_make_header(size, origin, 1)
#endif
#define qs_literal_offset(member) (offsetof(struct qs_constants, member) + qs_lead(0))
#define qs_literal(member) (qs_constants_start + qs_literal_offset(member))

/* The conditions of the guards. A negative index or offset is a huge word, and so fails too. */
static QS_INLINE word qs_is_pointer(word tag) { return tag > UINT32_MAX; }
static QS_INLINE word qs_is_function(word tag) { return tag % 8 == QS_FUNCTION; }
static QS_INLINE word qs_is_below(word index, word length) { return index < length; }

static QS_INLINE word qs_is_record(word number, word bits, word tag) {
    return tag == QS_RECORD && qs_words(bits)[0] == number;
}

static QS_INLINE word qs_can_read(word offset, word block, word count) {
    word size = qs_size_of(block);
    return count == 1 ? offset < size : offset <= size && count <= size - offset;
}

static QS_INLINE word qs_can_write(word offset, word block, word count) {
    return (!qs_is_literal(block) || count == 0) && qs_can_read(offset, block, count);
}

/* Whether there is a 0 between the pointer and the end of its block. */
static word qs_is_string(word offset, word block) {
    word size = qs_size_of(block);
    return offset < size && memchr(qs_bytes(qs_address(offset, block)), 0, (size_t)(size - offset));
}

/* Whether the bytes at the pointer end, or differ from `literal`, before their block ends. */
static inline word qs_can_compare(word literal, word offset, word block) {
    for (const unsigned char *wanted = qs_bytes(literal); offset < qs_size_of(block); offset++)
        if (*wanted != qs_get(qs_address(offset, block)) || !*wanted++) return 1;
    return 0;
}

/* What the program says of itself, for messages. Each table ends with zeros. */
struct qs_record_name { word number; const char *name; };
struct qs_function_name { qs_code code; const char *as_value, *as_subject; };

static struct qs_descriptions {
    const char *const *texts;
    const struct qs_record_name *records;
    const struct qs_function_name *functions;
    const size_t *literal_offsets;
} qs_descriptions;

static void qs_describe(const char *const *texts, const struct qs_record_name *records,
                        const struct qs_function_name *functions, const size_t *literal_offsets) {
    qs_descriptions.texts = texts;
    qs_descriptions.records = records;
    qs_descriptions.functions = functions;
    qs_descriptions.literal_offsets = literal_offsets;
}
