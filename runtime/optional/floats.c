/* The primitives behind std/float. A float is a word with the bits of an IEEE double.
 *
 * Each operation rounds once, to a double, so that every machine gives the same result.
 *
 * Needs: core/prelude.c. */

#ifdef __QSCM_CC__

double __builtin_sqrt(double value), __builtin_double_of(word bits);
word __builtin_bits_of(double value);

#define qs_float_value(bits) __builtin_double_of(bits)
#define qs_float_word(value) __builtin_bits_of(value)

#else

static inline double qs_float_value(word bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline word qs_float_word(double value) {
    word bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif

#if defined __GNUC__ && defined __i386__ && !defined __SSE2_MATH__
#define QS_X87 1
#endif

/* The empty `asm` hides a result from the optimiser, which could otherwise fuse a multiplication
 * and an addition into one rounding. */
#if !(defined __FP_FAST_FMA || defined __FMA__ || defined __ARM_FEATURE_FMA) || !defined __GNUC__
#define qs_float_round(value) (void)0
#elif defined __x86_64__
#define qs_float_round(value) __asm__("" : "+x"(value))
#elif defined __aarch64__
#define qs_float_round(value) __asm__("" : "+w"(value))
#else
#define qs_float_round(value) __asm__("" : "+m"(value))
#endif

#ifdef QS_X87
/* The x87 unit would round twice, first to 64 bits and then to 53. So the work goes to SSE2, and
 * the register that it borrows is restored. */
#define qs_float_on_sse(instruction, a, b)                                                        \
    char saved[16];                                                                               \
    __asm__("movups %%xmm0, %1; movsd %0, %%xmm0; " #instruction " %2, %%xmm0; movsd %%xmm0, %0;" \
            "movups %1, %%xmm0" : "+m"(a), "=m"(saved) : "m"(b));                                 \
    return a
#define QS_FLOAT_OPERATOR(name, operator, x86) \
    static inline word qs_float_##name(word a, word b) { qs_float_on_sse(x86, a, b); }
#else
#define QS_FLOAT_OPERATOR(name, operator, x86)                        \
    static inline word qs_float_##name(word a, word b) {              \
        double result = qs_float_value(a) operator qs_float_value(b); \
        qs_float_round(result);                                       \
        return qs_float_word(result);                                 \
    }
#endif

#define QS_FLOAT_COMPARISON(name, operator)                  \
    static inline word qs_float_##name(word a, word b) {     \
        return qs_float_value(a) operator qs_float_value(b); \
    }

#define qs_float_from_integer(a) qs_float_word((double)(int64_t)(a))
#define qs_float_truncate(a) ((word)(int64_t)qs_float_value(a))

/* C's `sqrt` would need the maths library, so this uses the processor's instruction, or else
 * integers. */
static inline word qs_float_sqrt(word a) {
#ifdef QS_X87
    qs_float_on_sse(sqrtsd, a, a);
#elif defined __QSCM_CC__
    return qs_float_word(__builtin_sqrt(qs_float_value(a)));
#elif defined __GNUC__ && defined __SSE2_MATH__
    double value = qs_float_value(a);
    __asm__("sqrtsd %0, %0" : "+x"(value));
    return qs_float_word(value);
#elif defined __GNUC__ && defined __aarch64__
    double value = qs_float_value(a);
    __asm__("fsqrt %d0, %d0" : "+w"(value));
    return qs_float_word(value);
#else
    const word unit = (word)1 << 52, infinity = 2047 * unit;
    if (a << 1 == 0 || a >= infinity) return a << 1 == 0 || a == infinity ? a : infinity | unit / 2;
    word exponent = a / unit + (a < unit) + 1023, rest = a % unit + (a < unit ? 0 : unit), root = 0;
    for (; rest < unit || exponent % 2; exponent--) rest *= 2;
    /* The root is found one bit at a time, with one more bit to round by. A square root is never
     * exactly half way between two floats. */
    rest *= 2;
    for (word bit = 2 * unit; bit; bit /= 2, rest *= 2)
        if (rest >= 2 * root + bit) rest -= 2 * root + bit, root += bit;
    return (exponent / 2 - 1) * unit + (root + 1) / 2;
#endif
}

QS_FLOAT_OPERATOR(add, +, addsd)
QS_FLOAT_OPERATOR(sub, -, subsd)
QS_FLOAT_OPERATOR(mul, *, mulsd)
QS_FLOAT_OPERATOR(div, /, divsd)
QS_FLOAT_COMPARISON(lt, <)
QS_FLOAT_COMPARISON(le, <=)
QS_FLOAT_COMPARISON(gt, >)
QS_FLOAT_COMPARISON(ge, >=)
QS_FLOAT_COMPARISON(eq, ==)

/* The type of a variable that is given floats, so that it can stay in a float's register. */
#ifdef QS_X87
typedef word qs_float;
#define qs_float_store(bits) (bits)
#define qs_float_load(variable) (variable)
#else
typedef double qs_float;
#define qs_float_store(bits) qs_float_value(bits)
#define qs_float_load(variable) qs_float_word(variable)
#endif

#define qs_float_is_nan(a) ((a) << 1 > (word)2047 << 53)
#define qs_float_from_bits(a) (a)

/* Machines differ in the bits of a NaN, so every NaN is given the same ones here. */
static inline word qs_float_to_bits(word a) { return qs_float_is_nan(a) ? (word)4095 << 51 : a; }

static inline word qs_float_to_integer(word a) {
    if (qs_unlikely(a << 1 >= (word)(1023 + 63) << 53))
        return qs_float_is_nan(a) ? 0 : (word)INT64_MAX + (a >> 63);
    return qs_float_truncate(a);
}
