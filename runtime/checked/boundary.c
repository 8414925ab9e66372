/* What a checked build needs where it meets C. See compiler/front/crossing.qscm.
 *
 * Needs: values.c. */

/* The glue has copied a string from C into `block`, which is 0 for NULL. */
static inline word qs_with_origin(word block, word site) {
    if (block) qs_header(block) = qs_make_header(qs_size_of(block), site, 0);
    return block;
}

static word qs_block_if_inside(word block, word address) {
    return address - block <= qs_size_of(block) ? block : 0;
}

/* The program's own block that `address` is in or at the end of, or 0. The constants are in one big
 * block, so the literals among them are tried first. */
static word qs_find_own_block(word address) {
    if (address >= qs_constants_start && address < qs_constants_end) {
        for (const size_t *offset = qs_descriptions.literal_offsets; *offset; offset++)
            if (qs_block_if_inside(qs_constants_start + *offset, address))
                return qs_constants_start + *offset;
        return 0;
    }
    if (!qs_in_heap(address)) return 0;
    size_t offset = (size_t)(address - qs_word(qs_heap.base));
    const struct qs_page *page = qs_first_page(&qs_heap.pages[offset >> QS_PAGE_SHIFT]);
    size_t cell = qs_cell_at(page, offset);
    if (page->kind != QS_BYTES || cell >= page->cell_count) return 0;
    word start = qs_word(qs_page_start((size_t)(page - qs_heap.pages))) + cell * page->cell_bytes;
    return qs_block_if_inside(start + qs_lead(0), address);
}

/* Undoes whatever C has written to a literal, and gives 0 if it has written anything. */
static inline word qs_restore_literal(word block) {
    if (!block || !qs_is_literal(block)) return 1;
    const void *original = qs_bytes(qs_original_constants + (block - qs_constants_start));
    if (memcmp(qs_bytes(block), original, (size_t)qs_size_of(block)) == 0) return 1;
    memcpy(qs_bytes(block), original, (size_t)qs_size_of(block));
    return 0;
}

#if defined QS_LIBRARY && !defined __wasm__
/* A view that has all the `size` bytes at `address`, or 0. */
static word qs_find_view(word address, word size) {
    for (word views = qs_collector.lent; views; views = qs_cdr(views))
        if (qs_can_read(address - qs_address(0, qs_car(views)), qs_car(views), size))
            return qs_car(views);
    return 0;
}

/* One view may start where another ends, so a view that has a byte there is tried first. */
static word qs_find_block(word address) {
    word block = qs_find_own_block(address);
    if (!block) block = qs_find_view(address, 1);
    return block ? block : qs_find_view(address, 0);
}

/* The block that `address` is in, or else a view of the host's `size` bytes there. */
static word qs_borrow(word address, word size) {
    word view = qs_find_own_block(address);
    if (!view) view = qs_find_view(address, size);
    if (view) return view;
    view = qs_new(0);
    qs_collector.lent = qs_cons(view, qs_collector.lent);
    qs_distance_of(view) = address - view;
    qs_note_size(view, qs_less(size, 0) ? 0 : qs_less(size, (word)1 << 39) ? size : (word)1 << 39);
    return view;
}

/* The host may free its memory once the call returns, so the views are left with no bytes. */
static void qs_revoke_views(void) {
    for (; qs_collector.lent; qs_collector.lent = qs_cdr(qs_collector.lent)) {
        word view = qs_car(qs_collector.lent);
        qs_header(view) = qs_make_header(0, qs_origin_of(view), 0);
    }
}
#else
/* A module's host has no memory of its own to lend. */
#define qs_find_block qs_find_own_block
#define qs_borrow(address, size) qs_find_own_block(address)
#endif
