/* Reads floats, and scales them. */

/* Takes off the whole part, which must fit. */
static uint64_t take_whole(struct decimal *x) {
    uint64_t whole = 0;
    for (int place = first_place(x); place >= 0; place--) whole = whole * 10 + digit_at(x, place);
    while (x->count && (first_place(x) >= 0 || !x->digits[x->count - 1])) x->count--;
    return whole;
}

static struct real from_decimal(struct decimal *x) {
    if (abs(first_place(x)) > 5000)
        return (struct real){.high = x->count > 0, .exponent = first_place(x) * 4};
    /* This leaves from 57 to 63 bits in the whole part. */
    struct real value = {.exponent = (first_place(x) + 1) * 33219 / 10000 - 61};
    shift(x, -value.exponent), value.high = take_whole(x);
    shift(x, 64), value.low = take_whole(x);
    return value.low |= x->count > 0, value;
}

static int starts_with(const char *text, const char *word) {
    while (*word && tolower(*text) == *word) text++, word++;
    return !*word;
}

/* Reads digits, a point and an exponent. If there are no digits, `*end` stays as it is. */
static struct real read_finite(const char *at, int radix, const char **end) {
    char digits[MOST_DIGITS];
    int count = 0, exponent = 0, has_point = 0, has_digits = 0,
        most = radix == 10 ? MOST_DIGITS : 30;
    for (int digit; (digit = digit_value(*at)) < radix || (*at == '.' && !has_point++); at++) {
        if (*at == '.') continue;
        has_digits = 1, exponent -= has_point > 0;
        if (count == most) digits[most - 1] |= digit > 0, exponent++;
        else if (count || digit) digits[count++] = digit;
    }
    if (!has_digits) return (struct real){0};
    int is_marked = tolower(*at) == (radix == 10 ? 'e' : 'p') &&
                    isdigit(at[1 + (at[1] == '-' || at[1] == '+')]);
    long written = is_marked ? strtol(at + 1, (char **)&at, 10) : 0;
    written = written < -99999999 ? -99999999 : written > 99999999 ? 99999999 : written;
    *end = at;
    if (radix == 16) {
        struct real value = {.exponent = 4 * exponent + written + 64};
        for (int i = 0; i < count; i++)
            value.high = value.high << 4 | value.low >> 60, value.low = value.low << 4 | digits[i];
        return value;
    }
    struct decimal x;
    x.count = count, x.exponent = exponent + written;
    for (int i = 0; i < count; i++) x.digits[i] = digits[count - 1 - i];
    return from_decimal(&x);
}

static union bits read_real(const char *text, char **end, struct format format) {
    const char *at = text + strspn(text, " \t\n\v\f\r"), *after = text;
    int is_negative = *at == '-';
    struct real value = {0};
    at += is_negative || *at == '+';
    if (starts_with(at, "inf"))
        value.kind = ENDLESS, after = at + (starts_with(at, "infinity") ? 8 : 3);
    else if (starts_with(at, "nan")) value.kind = NOT_A_NUMBER, after = at + 3;
    else if (starts_with(at, "0x")) value = read_finite(at + 2, 16, &after);
    if (after == text) value = read_finite(at, 10, &after);
    value.is_negative = is_negative && after != text;
    if (end) *end = (char *)after;
    union bits bits = pack(value, format);
    struct real rounded = unpack(bits, format);
    int is_normal = !rounded.kind && rounded.high && rounded.exponent + 63 > -format.bias;
    if (!is_normal && (value.high || value.low)) errno = ERANGE;
    return bits;
}

float strtof(const char *text, char **end) { return read_real(text, end, FLOAT).as_float; }
double strtod(const char *text, char **end) { return read_real(text, end, DOUBLE).as_double; }
long double strtold(const char *text, char **end) {
    return read_real(text, end, EXTENDED).as_extended;
}
double atof(const char *text) { return strtod(text, NULL); }

long double ldexpl(long double value, int power) {
    struct real x = from_extended(value);
    x.exponent += power < -99999 ? -99999 : power > 99999 ? 99999 : power;
    return pack(x, EXTENDED).as_extended;
}

double ldexp(double value, int power) {
    if (power < -1022 || power > 1023) return ldexpl(value, power);
    return value * (union bits){.word = (uint64_t)(power + 1023) << 52}.as_double;
}
