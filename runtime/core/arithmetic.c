/* Integer arithmetic, which wraps at 64 bits. Needs: contract.c, for `qs_fault`. */

#define qs_add(a, b) ((word)(a) + (word)(b))
#define qs_subtract(a, b) ((word)(a) - (word)(b))

/* As macros, these would draw warnings about conditions whose result is obvious. */
static inline word qs_multiply(word a, word b) { return a * b; }
static inline word qs_bit_and(word a, word b) { return a & b; }
static inline word qs_bit_or(word a, word b) { return a | b; }
static inline word qs_bit_xor(word a, word b) { return a ^ b; }
static inline word qs_shift_left(word a, word b) { return a << (b & 63); }
static inline word qs_shift_right(word a, word b) { return (word)((int64_t)a >> (b & 63)); }
static inline word qs_rotate_right_32(word a, word b) {
    return (uint32_t)((uint32_t)a >> (b & 31) | (uint32_t)a << ((0 - b) & 31));
}
static inline word qs_less(word a, word b) { return (int64_t)a < (int64_t)b; }
static inline word qs_greater(word a, word b) { return (int64_t)a > (int64_t)b; }
static inline word qs_less_or_equal(word a, word b) { return (int64_t)a <= (int64_t)b; }
static inline word qs_greater_or_equal(word a, word b) { return (int64_t)a >= (int64_t)b; }
static inline word qs_equal(word a, word b) { return a == b; }
static inline word qs_not(word a) { return !a; }

static inline word qs_divide(word a, word b) {
    if (qs_unlikely(b == 0)) qs_fault("division by zero");
    /* The least integer over -1 overflows in C. */
    return qs_unlikely(b == (word)-1) ? 0 - a : (word)((int64_t)a / (int64_t)b);
}
