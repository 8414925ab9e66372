/* How an object in a checked build keeps a value and its tag. compiler/back/storage.qscm chooses
 * among the ways. Most mixed slots are packed into one word, in one of these forms:
 *
 *   the integer                 if it does not look like an address in the heap
 *   the address + 2, 4 or 6     a pair, a vector or a record, plus its tag
 *   the address + 3             a pointer to the start of a block in the heap
 *   the address + 1             a box, which is a cell with the bits and the tag of any other value
 *
 * Objects and blocks are aligned to 8 bytes, so the low three bits are free. The collector sees a
 * pointer into the object, and needs to know nothing of this.
 *
 * Needs: values.c. */

enum { QS_BOXED = 1, QS_BLOCK_START = 3 };

#ifdef QS_STRESS
/* Most positive integers are boxed, so that the tests meet boxes. */
#define qs_is_address(packed) ((word)(packed) - 16 < (word)1 << 62)
#else
#define qs_is_address(packed) ((word)(packed) - qs_word(qs_heap.base) < qs_heap.reserved_bytes)
#endif

/* A 32-bit target may align a literal to only 4 bytes. */
static QS_NOINLINE word qs_pack_out_of_line(word bits, word tag) {
    if (bits == 0 && qs_is_pointer(tag) && qs_is_address(tag) && tag % 8 == 0)
        return tag + QS_BLOCK_START;
    return qs_cons(bits, tag) + QS_BOXED;
}

static QS_INLINE word qs_pack(word bits, word tag) {
    if (qs_unlikely(tag & ~(word)6 || (qs_is_address(bits) && tag == QS_INTEGER)))
        return qs_pack_out_of_line(bits, tag);
    return bits + tag;
}

static QS_INLINE word qs_form_of(word packed) { return qs_is_address(packed) ? packed & 7 : 0; }

static QS_INLINE word qs_packed_bits(word packed) {
    word form = qs_form_of(packed);
    if (qs_unlikely(form & 1)) return form == QS_BOXED ? qs_car(packed - form) : 0;
    return packed - form;
}

static QS_INLINE word qs_packed_tag(word packed) {
    word form = qs_form_of(packed);
    if (qs_unlikely(form & 1)) return form == QS_BOXED ? qs_cdr(packed - form) : packed - form;
    return form;
}

static word qs_cons_block(word block, word rest, int is_list) {
    word first = qs_pack(0, block);
    return qs_cons(first, qs_pack(rest, is_list && rest ? QS_PAIR : QS_INTEGER));
}

#define qs_make_tagged_vector(length) qs_new_vector(length, 2)
