/* Formatted output, for integers, characters, strings and pointers. */

/* A stream, or else a string with room for `size` bytes. */
struct sink {
    FILE *file;
    char *string;
    size_t size, count;
    int has_failed;
};

struct field {
    int is_left, has_zeros, is_alternate, sign, width, precision;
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
static int begin_field(struct sink *sink, const struct field *field, const char *prefix, int length) {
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
