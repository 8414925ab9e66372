/* The shortest decimal digits that read back as a float, for a message to show.
 *
 * It writes out in full the float, and the two points half way to its neighbours. Any number
 * between those reads back as the float, so it looks for the one that ends first. That is slow,
 * but it is exact, and it runs only after a fault.
 *
 * Needs: core/prelude.c. */

/* A number is an array of decimal digits. The first QS_WHOLE_DIGITS are before the point. */
enum { QS_WHOLE_DIGITS = 310, QS_DIGITS = QS_WHOLE_DIGITS + 1080 };

static void qs_write_out(char *digits, word mantissa, int exponent) {
    memset(digits, 0, QS_DIGITS);
    for (int i = QS_WHOLE_DIGITS - 1; mantissa; i--, mantissa /= 10)
        digits[i] = (char)(mantissa % 10);
    for (; exponent > 0; exponent--)
        for (int i = QS_DIGITS - 1, carry = 0; i >= 0; i--, carry /= 10)
            digits[i] = (char)((carry += 2 * digits[i]) % 10);
    for (; exponent < 0; exponent++)
        for (int i = 0, rest = 0; i < QS_DIGITS; i++, rest = rest % 2 * 10)
            digits[i] = (char)((rest += digits[i]) / 2);
}

/* Gives the digits of the finite float `bits`, which is greater than 0. */
static const char *qs_shortest_digits(word bits) {
    static char exact[QS_DIGITS], low[QS_DIGITS], high[QS_DIGITS], down[QS_DIGITS], up[QS_DIGITS];
    const word unit = (word)1 << 52;
    word mantissa = bits % unit + (bits < unit ? 0 : unit);
    int exponent = (int)(bits / unit) + (bits < unit) - 1075;
    /* A tie is read as the neighbour whose mantissa is even. */
    int takes_ties = mantissa % 2 == 0;
    qs_write_out(exact, mantissa, exponent);
    qs_write_out(high, 2 * mantissa + 1, exponent - 1);
    /* Below a power of two, the floats are twice as close. */
    qs_write_out(low, 4 * mantissa - (mantissa == unit && bits > unit ? 1 : 2), exponent - 2);
    memset(down, 0, QS_DIGITS);
    for (int last = 0;; last++) {
        int carry = last;
        down[last] = exact[last];
        memcpy(up, down, QS_DIGITS);
        while (++up[carry] == 10) up[carry--] = 0;
        int over_low = memcmp(down, low, QS_DIGITS), over_high = memcmp(up, high, QS_DIGITS);
        int down_fits = over_low > 0 || (takes_ties && over_low == 0);
        int up_fits = over_high < 0 || (takes_ties && over_high == 0);
        if (up_fits && (!down_fits || exact[last + 1] >= 5)) return up;
        if (down_fits) return down;
    }
}
