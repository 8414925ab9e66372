/* Exact decimal numbers, for printing and reading floats. Halving is multiplying by five. */

/* The least `long double` has about 11,500 digits that count. */
enum { MOST_DIGITS = 12000 };

/* Its value is the digits, lowest first, times 10 to the `exponent`. The last is not 0. */
struct decimal {
    int count, exponent;
    char digits[2 * MOST_DIGITS + 100];
};

static void scale(struct decimal *x, uint64_t factor, uint64_t carry) {
    for (int i = 0; i < x->count || carry; i++, carry /= 10) {
        if (i == x->count) x->digits[x->count++] = 0;
        carry += x->digits[i] * factor;
        x->digits[i] = carry % 10;
    }
}

/* Multiplies by 2 to the `power`. */
static void shift(struct decimal *x, int power) {
    while (power) {
        uint64_t factor = 1;
        for (; power > 0 && factor < 1ull << 57; power--) factor *= 2;
        for (; power < 0 && factor < 1ull << 57; power++) factor *= 5, x->exponent--;
        scale(x, factor, 0);
    }
}

/* The digit that is worth 10 to the `place`. */
static int digit_at(const struct decimal *x, int place) {
    return (unsigned)(place - x->exponent) < x->count ? x->digits[place - x->exponent] : 0;
}

static int first_place(const struct decimal *x) {
    return x->count ? x->count + x->exponent - 1 : 0;
}

static int last_place(const struct decimal *x) {
    int zeros = 0;
    while (zeros < x->count && !x->digits[zeros]) zeros++;
    return x->count ? x->exponent + zeros : 0;
}

/* Rounds to a multiple of 10 to the `place`, and a tie to the even one. */
static void round_to(struct decimal *x, int place) {
    if (!x->count || place <= x->exponent) return;
    int next = digit_at(x, place - 1), dropped = lesser(place - x->exponent, x->count);
    int is_up = next > 5 || (next == 5 && (last_place(x) < place - 1 || digit_at(x, place) % 2));
    memmove(x->digits, x->digits + dropped, x->count -= dropped);
    x->exponent = place;
    scale(x, 1, is_up);
}
