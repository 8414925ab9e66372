/* Floats of each size, taken apart, and `long double`, which has 64 bits of precision as on x86.
 * The compiler calls the functions here for all work on one. */

/* Its value is `high.low` times 2 to the `exponent`. The top bit is set unless it is 0. */
struct real {
    enum { FINITE, ENDLESS, NOT_A_NUMBER } kind;
    int is_negative, exponent;
    uint64_t high, low;
};

static const struct format { int precision, bias; } FLOAT = {24, 127}, DOUBLE = {53, 1023},
                                                    EXTENDED = {64, 16383};

/* `head` is the sign and the exponent. Only `long double` stores the first bit of the rest. */
union bits {
    float as_float;
    double as_double;
    long double as_extended;
    struct { uint64_t word; uint16_t head; };
};

static int is_zero(struct real x) { return x.kind == FINITE && !x.high; }

static struct real normalised(struct real x) {
    for (; (x.high || x.low) && !(x.high >> 63); x.exponent--)
        x.high = x.high << 1 | x.low >> 63, x.low <<= 1;
    return x;
}

/* The lowest bit stays set if any that is lost was. */
static struct real shifted_down(struct real x, int count) {
    for (int left = count < 130 ? count : 130; left > 0; left--)
        x.low = x.high << 63 | x.low >> 1 | (x.low & 1), x.high >>= 1;
    return x.exponent += count, x;
}

static struct real unpack(union bits bits, struct format format) {
    int top = 2 * format.bias + 1, spare = 64 - format.precision;
    int head = spare ? bits.word >> (format.precision - 1) : bits.head, biased = head & top;
    uint64_t high = bits.word << spare << 1 >> 1 | (uint64_t)(biased != 0) << 63;
    int kind = biased < top ? FINITE : high << 1 ? NOT_A_NUMBER : ENDLESS;
    return normalised((struct real){kind, (head & (top + 1)) != 0,
                                    biased + !biased - format.bias - 63, high});
}

/* Rounds to the nearest, and a tie to the even one. */
static union bits pack(struct real x, struct format format) {
    uint64_t one = (uint64_t)1 << (format.precision - 1);
    x = normalised(x);
    int top = 2 * format.bias + 1, biased = x.high ? x.exponent + 63 + format.bias : 0;
    x = shifted_down(x, 64 - format.precision + (biased < 1 ? 1 - biased : 0));
    if (x.low > (1ull << 63) - (x.high & 1) && ++x.high == 2 * one) x.high = one, biased++;
    if (biased < 1) biased = x.high >= one;
    if (x.kind != FINITE || biased >= top)
        biased = top, x.high = x.kind == NOT_A_NUMBER ? one + one / 2 : one;
    uint64_t head = x.is_negative * (top + 1) + biased;
    if (format.precision == 64) return (union bits){.word = x.high, .head = head};
    return (union bits){.word = head * one + x.high % one};
}

#define from_double(value) unpack((union bits){.as_double = value}, DOUBLE)
#define from_extended(value) unpack((union bits){.as_extended = value}, EXTENDED)

static const struct real INVALID = {NOT_A_NUMBER, 1};

static struct real add(struct real a, struct real b) {
    int is_subtracting = a.is_negative != b.is_negative;
    if (a.kind || b.kind) return a.kind == b.kind && is_subtracting ? INVALID : a.kind ? a : b;
    if (b.high &&
        (!a.high || (a.exponent == b.exponent ? a.high < b.high : a.exponent < b.exponent)))
        return add(b, a);
    a = shifted_down(a, 1), b = shifted_down(b, b.high ? a.exponent - b.exponent : 0);
    if (is_subtracting) a.high -= b.high + (a.low < b.low), a.low -= b.low;
    else a.low += b.low, a.high += b.high + (a.low < b.low);
    a.is_negative &= a.high || a.low || !is_subtracting;
    return a;
}

static struct real multiply(struct real a, struct real b, int is_dividing) {
    int is_huge = a.kind || (is_dividing ? is_zero(b) : b.kind);
    int is_tiny = is_zero(a) || (is_dividing ? b.kind : is_zero(b));
    struct real x = {is_huge, a.is_negative != b.is_negative};
    if (is_huge || is_tiny) return is_huge && is_tiny ? INVALID : x;
    if (is_dividing) {
        for (int step = 0, carry = 0; step < 67; step++, carry = a.high >> 63, a.high <<= 1) {
            int bit = carry || a.high >= b.high;
            x.high = x.high << 1 | x.low >> 63, x.low = x.low << 1 | bit;
            if (bit) a.high -= b.high;
            if (step == 66) x.low |= a.high != 0;
        }
        return x.exponent = a.exponent - b.exponent - 2, x;
    }
    uint64_t a1 = a.high >> 32, a0 = (uint32_t)a.high, b1 = b.high >> 32, b0 = (uint32_t)b.high;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32), other = a0 * b1 + (uint32_t)middle;
    x.high = a1 * b1 + (middle >> 32) + (other >> 32), x.low = a.high * b.high;
    return x.exponent = a.exponent + b.exponent + 64, x;
}

/* `^` changes the sign of the first. */
long double __extended_operate(int operator, long double left, long double right) {
    struct real a = from_extended(left), b = from_extended(right);
    if (operator == '^') a.is_negative ^= 1;
    else if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) a = a.kind == NOT_A_NUMBER ? a : b;
    else if (operator == '*' || operator == '/') a = multiply(a, b, operator == '/');
    else b.is_negative ^= operator == '-', a = add(a, b);
    return pack(a, EXTENDED).as_extended;
}

/* Gives what compares with 0 as `left` does with `right`. */
double __extended_compare(long double left, long double right) {
    struct real a = from_extended(left), b = from_extended(right);
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) return 0.0 / 0;
    b.is_negative ^= 1, a = add(a, b);
    return a.kind == NOT_A_NUMBER || is_zero(normalised(a)) ? 0 : a.is_negative ? -1 : 1;
}

long double __extend_double(double value) { return pack(from_double(value), EXTENDED).as_extended; }

long double __extend_integer(uint64_t value, int is_unsigned) {
    int is_negative = !is_unsigned && value >> 63;
    struct real x = {FINITE, is_negative, 0, is_negative ? -value : value};
    return pack(x, EXTENDED).as_extended;
}

float __extended_to_float(long double value) { return pack(from_extended(value), FLOAT).as_float; }
double __extended_to_double(long double x) { return pack(from_extended(x), DOUBLE).as_double; }

uint64_t __extended_to_integer(long double value) {
    struct real x = from_extended(value);
    uint64_t whole = x.exponent > 0 ? 1ull << 63 : x.exponent < -63 ? 0 : x.high >> -x.exponent;
    return x.is_negative ? -whole : whole;
}
