/* Formatted output. */

/* A stream, or else a string with room for `size` bytes. */
struct sink {
    FILE *file;
    char *string;
    size_t size, count;
    int has_failed;
};

struct field {
    int is_left, has_zeros, is_alternate, is_extended, sign, width, precision;
    /* How many bits an integer has. */
    int bits;
};

static void put_bytes(struct sink *sink, const char *bytes, size_t size) {
    if (sink->file) sink->has_failed |= buffer_output(sink->file, bytes, size) < size;
    else if (sink->count < sink->size)
        memcpy(sink->string + sink->count, bytes, lesser(size, sink->size - sink->count));
    sink->count += size;
}

static void put(struct sink *sink, char byte, int times) {
    while (times-- > 0) put_bytes(sink, &byte, 1);
}

/* Puts all that goes before `length` more bytes, and gives the padding that goes after them. */
static int begin_field(struct sink *sink, const struct field *field, const char *prefix,
                       int length) {
    int padding = field->width - (int)strlen(prefix) - length;
    if (!field->is_left && !field->has_zeros) put(sink, ' ', padding);
    put_bytes(sink, prefix, strlen(prefix));
    if (!field->is_left && field->has_zeros) put(sink, '0', padding);
    return field->is_left ? padding : 0;
}

static void put_field(struct sink *sink, const struct field *field, const char *prefix, int zeros,
                      const char *text, int length) {
    int padding = begin_field(sink, field, prefix, zeros + length);
    put(sink, '0', zeros), put_bytes(sink, text, length), put(sink, ' ', padding);
}

static void put_integer(struct sink *sink, struct field field, int letter, uint64_t value) {
    int radix = letter == 'o' ? 8 : strchr("xXp", letter) ? 16 : 10, spare = 64 - field.bits;
    char digits[24], *first = digits + sizeof digits, prefix[3] = "";
    if (letter == 'p' && !value) return put_field(sink, &field, "", 0, "(nil)", 5);
    if (letter == 'd' || letter == 'i') {
        int64_t signed_value = (int64_t)(value << spare) >> spare;
        prefix[0] = signed_value < 0 ? '-' : field.sign;
        value = signed_value < 0 ? -(uint64_t)signed_value : signed_value;
    } else {
        value = value << spare >> spare;
        if (value && radix == 16 && (field.is_alternate || letter == 'p'))
            strcpy(prefix, letter == 'X' ? "0X" : "0x");
    }
    for (; value; value /= radix)
        *--first = (letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef")[value % radix];
    int length = digits + sizeof digits - first;
    int zeros = (field.precision < 0 ? 1 : field.precision) - length;
    if (zeros <= 0) zeros = field.is_alternate && radix == 8;
    if (field.precision >= 0) field.has_zeros = 0;
    put_field(sink, &field, prefix, zeros, first, length);
}

/* For `%a`, the digits of `x` are in base 16. Its first is 1, or for `long double` from 8 to f. */
static int to_hexadecimal(struct decimal *x, struct real value, int is_extended, int precision) {
    int least = is_extended ? -16385 : -1022, lead = is_extended ? 4 : 1;
    if (!value.high) return 0;
    int exponent = value.exponent + 64 - lead < least ? least : value.exponent + 64 - lead;
    int places = precision < 0 || precision > 15 ? 15 : precision;
    value = shifted_down(value, exponent - 4 * places - value.exponent);
    value.high += value.low > (1ull << 63) - (value.high & 1);
    if (value.high >> 4 * places > 15) value.high >>= 4, exponent += 4;
    for (x->exponent = -places; value.high; value.high >>= 4)
        x->digits[x->count++] = value.high & 15;
    return exponent;
}

static void put_real(struct sink *sink, struct field field, int letter, struct real value) {
    char prefix[4] = {value.is_negative ? '-' : field.sign}, suffix[16] = "";
    int style = tolower(letter), is_upper = style != letter, unit = 0;
    int places = field.precision < 0 ? 6 : field.precision;
    if (value.kind) {
        const char *name = "infINFnanNAN" + 6 * (value.kind == NOT_A_NUMBER) + 3 * is_upper;
        return field.has_zeros = 0, put_field(sink, &field, prefix, 0, name, 3);
    }
    struct decimal x;
    x.count = x.exponent = 0;
    if (style == 'a') {
        int exponent = to_hexadecimal(&x, value, field.is_extended, field.precision);
        if (field.precision < 0) places = -last_place(&x);
        strcat(prefix, is_upper ? "0X" : "0x"),
            sprintf(suffix, "%c%+d", letter + 'p' - 'a', exponent);
    } else {
        for (; value.high && value.high % 2 == 0; value.high /= 2) value.exponent++;
        scale(&x, 1, value.high), shift(&x, value.high ? value.exponent : 0);
        if (style == 'g' && places) places--;
        round_to(&x, (style == 'f' ? 0 : first_place(&x)) - places);
        if (style == 'e' || (style == 'g' && (first_place(&x) < -4 || first_place(&x) > places)))
            sprintf(suffix, "%c%+03d", is_upper ? 'E' : 'e', unit = first_place(&x));
        if (style == 'g')
            places = field.is_alternate ? places + unit - first_place(&x) : unit - last_place(&x);
        if (places < 0) places = 0;
    }
    int first = first_place(&x) > unit ? first_place(&x) : unit;
    int has_point = places || field.is_alternate;
    int padding =
        begin_field(sink, &field, prefix, first - unit + 1 + has_point + places + strlen(suffix));
    for (int place = first; place >= unit - places; place--) {
        put(sink, (is_upper ? "0123456789ABCDEF" : "0123456789abcdef")[digit_at(&x, place)], 1);
        put(sink, '.', has_point && place == unit);
    }
    put_bytes(sink, suffix, strlen(suffix)), put(sink, ' ', padding);
}

static int read_count(const char **format, va_list *arguments) {
    if (**format == '*') return ++*format, va_arg(*arguments, int);
    int count = 0;
    while (isdigit(**format)) count = count * 10 + *(*format)++ - '0';
    return count;
}

/* Reads what is between the % and the letter. */
static struct field read_field(const char **format, va_list *arguments) {
    struct field field = {.precision = -1, .bits = 32};
    for (; **format && strchr("-0#+ ", **format); ++*format) {
        field.is_left |= **format == '-';
        field.has_zeros |= **format == '0';
        field.is_alternate |= **format == '#';
        if (**format == '+' || (**format == ' ' && !field.sign)) field.sign = **format;
    }
    field.width = read_count(format, arguments);
    if (field.width < 0) field.is_left = 1, field.width = -field.width;
    if (**format == '.') ++*format, field.precision = read_count(format, arguments);
    for (; **format && strchr("hlLjzt", **format); ++*format)
        if (**format == 'h') field.bits /= 2;
        else field.bits = strchr("jL", **format) || (*format)[-1] == 'l' ? 64 : 8 * sizeof(long);
    field.is_extended = (*format)[-1] == 'L';
    return field;
}

static int put_format(struct sink sink, const char *format, va_list arguments) {
    while (*format) {
        const char *start = format;
        while (*format && *format != '%') format++;
        put_bytes(&sink, start, format - start);
        if (!*format || !*++format) break;
        struct field field = read_field(&format, &arguments);
        char letter = *format ? *format++ : '%';
        if (strchr("diuoxXp", letter)) {
            if (letter == 'p') field.bits = 8 * sizeof(void *);
            if (field.bits == 64) put_integer(&sink, field, letter, va_arg(arguments, uint64_t));
            else put_integer(&sink, field, letter, va_arg(arguments, unsigned));
        } else if (strchr("aefgAEFG", letter)) {
            if (field.is_extended)
                put_real(&sink, field, letter, from_extended(va_arg(arguments, long double)));
            else put_real(&sink, field, letter, from_double(va_arg(arguments, double)));
        } else if (letter == 's') {
            const char *text = va_arg(arguments, const char *);
            if (!text) text = "(null)";
            size_t most = field.precision < 0 ? SIZE_MAX : field.precision;
            put_field(&sink, &field, "", 0, text, strnlen(text, most));
        } else if (letter == 'n') {
            memcpy(va_arg(arguments, void *), &(int64_t){sink.count}, field.bits / 8);
        } else if (letter == 'c') {
            put_field(&sink, &field, "", 0, &(char){va_arg(arguments, int)}, 1);
        } else {
            put(&sink, '%', letter != '%');
            put(&sink, letter, 1);
        }
    }
    if (sink.size) sink.string[sink.count < sink.size ? sink.count : sink.size - 1] = 0;
    return (sink.file && settle(sink.file)) || sink.has_failed ? -1 : (int)sink.count;
}

int vfprintf(FILE *file, const char *format, va_list arguments) {
    return put_format((struct sink){.file = file}, format, arguments);
}

int vsnprintf(char *to, size_t size, const char *format, va_list arguments) {
    return put_format((struct sink){.string = to, .size = size}, format, arguments);
}

int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }

int vsprintf(char *to, const char *format, va_list arguments) {
    return vsnprintf(to, SIZE_MAX, format, arguments);
}

int printf(const char *format, ...) { return vprintf(format, __variadic_arguments); }

int fprintf(FILE *file, const char *format, ...) {
    return vfprintf(file, format, __variadic_arguments);
}

int sprintf(char *to, const char *format, ...) {
    return vsprintf(to, format, __variadic_arguments);
}

int snprintf(char *to, size_t size, const char *format, ...) {
    return vsnprintf(to, size, format, __variadic_arguments);
}
