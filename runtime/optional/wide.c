/* Wide integers at any address, for std/bytes. Optimised, each is one load or store.
 *
 * Needs: core/prelude.c. */

#ifdef __GNUC__
#define qs_swap(bits, value) __builtin_bswap##bits(value)
#else
static word qs_swap_bytes(word value, int count) {
    word swapped = 0;
    for (; count; count--, value >>= 8) swapped = swapped << 8 | (value & 255);
    return swapped;
}
#define qs_swap(bits, value) (uint##bits##_t)qs_swap_bytes(value, bits / 8)
#endif

#if defined __BYTE_ORDER__ && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define qs_as_le(bits, value) qs_swap(bits, value)
#define qs_as_be(bits, value) (value)
#else
#define qs_as_le(bits, value) (value)
#define qs_as_be(bits, value) qs_swap(bits, value)
#endif

#ifdef __QSCM_CC__
#define qs_load(variable, pointer) (variable = *(__typeof__(variable) *)qs_bytes(pointer))
#define qs_store(pointer, variable) (*(__typeof__(variable) *)qs_bytes(pointer) = variable)
#else
#define qs_load(variable, pointer) memcpy(&variable, qs_bytes(pointer), sizeof variable)
#define qs_store(pointer, variable) memcpy(qs_bytes(pointer), &variable, sizeof variable)
#endif

#define QS_ACCESSORS(bits, order)                                                      \
    static inline word qs_wide_get##bits##order(word pointer) {                        \
        uint##bits##_t stored;                                                         \
        qs_load(stored, pointer);                                                      \
        return qs_as_##order(bits, stored);                                            \
    }                                                                                  \
    static inline word qs_wide_set##bits##order(word pointer, word value) {            \
        uint##bits##_t low = (uint##bits##_t)value, stored = qs_as_##order(bits, low); \
        qs_store(pointer, stored);                                                     \
        return low;                                                                    \
    }

QS_ACCESSORS(16, le)
QS_ACCESSORS(16, be)
QS_ACCESSORS(32, le)
QS_ACCESSORS(32, be)
QS_ACCESSORS(64, le)
QS_ACCESSORS(64, be)
