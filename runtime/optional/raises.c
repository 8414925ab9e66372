/* The message of a raise that nothing has caught, in an unchecked build.
 *
 * Needs: the core. */

static int qs_has_zero_before(word start, word end) {
    return memchr(qs_bytes(start), 0, (size_t)(end - start)) != NULL;
}

/* A record's field `message` may hold any value, and nothing says which kind. So it is taken for a
 * string only if it leads to a 0 in the constants, or in the part of the heap that holds blocks. */
static word qs_string_or(word message, word otherwise) {
    word heap = qs_word(qs_heap.base), used = qs_heap.page_count * (word)QS_PAGE_BYTES;
    if (qs_constants_start <= message && message < qs_constants_end)
        return qs_has_zero_before(message, qs_constants_end) ? message : otherwise;
    if (message - heap >= used) return otherwise;
    const struct qs_page *page = &qs_heap.pages[(message - heap) / QS_PAGE_BYTES];
    if (page->kind == QS_CONTINUED) page -= page->span;
    return page->kind == QS_BYTES && qs_has_zero_before(message, heap + used) ? message : otherwise;
}
