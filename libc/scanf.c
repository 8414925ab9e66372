/* Formatted input. */

/* A stream, or else a string. A field may take `room` more bytes. */
struct source {
    FILE *file;
    const char *string;
    size_t count, room;
};

static int peek(struct source *source) {
    if (source->file) return fill(source->file) ? source->file->bytes[source->file->start] : EOF;
    return (unsigned char)source->string[source->count] ?: EOF;
}

static int take(struct source *source) {
    int byte = source->file ? fgetc(source->file) : peek(source);
    return source->count++, source->room--, byte;
}

/* Adds the next byte to `text` if it is in `set`, in either case. */
static int take_from(struct source *source, const char *set, char **text) {
    if (!source->room || peek(source) <= 0 || !strchr(set, tolower(peek(source)))) return 0;
    return *(*text)++ = take(source), 1;
}

static int scan_number(struct source *source, int letter, int size, void *to) {
    char text[1000], *at = text, *end;
    int is_real = strchr("aefg", letter) != NULL;
    int radix = letter == 'o' ? 8 : strchr("xp", letter) ? 16 : letter == 'i' ? 0 : 10;
    source->room = lesser(source->room, sizeof text - 1);
    take_from(source, "+-", &at);
    if (take_from(source, "0", &at) && (is_real || radix % 16 == 0))
        radix = take_from(source, "x", &at) ? 16 : radix ?: 8;
    const char *digits = radix == 16 ? "0123456789abcdef" : radix == 8 ? "01234567" : "0123456789";
    while (take_from(source, digits, &at)) {}
    if (is_real && (at == text || !isalnum(at[-1])))
        for (const char *word = tolower(peek(source)) == 'n' ? "nan" : "infinity"; *word; word++)
            if (!take_from(source, (char[]){*word, 0}, &at)) break;
    if (is_real && take_from(source, ".", &at))
        while (take_from(source, digits, &at)) {}
    if (is_real && at > text && take_from(source, radix == 16 ? "p" : "e", &at))
        for (take_from(source, "+-", &at); take_from(source, "0123456789", &at);) {}
    *at = 0;
    union bits bits;
    if (is_real) bits = read_real(text, &end, size == 4 ? FLOAT : size == 8 ? DOUBLE : EXTENDED);
    else
        bits.word = strchr("di", letter) ? strtoll(text, &end, radix) : strtoull(text, &end, radix);
    if (to && end > text) memcpy(to, &bits, size);
    return end > text;
}

/* Reads what follows the `[` into `is_wanted`, and gives the end of that. */
static const char *read_set(const unsigned char *at, char is_wanted[256]) {
    int is_negated = *at == '^';
    memset(is_wanted, is_negated, 256);
    for (const unsigned char *first = at += is_negated; *at && (at == first || *at != ']'); at++) {
        int is_range = *at == '-' && at > first && at[1] && at[1] != ']' && at[-1] <= at[1];
        for (int byte = at[-is_range]; byte <= at[is_range]; byte++) is_wanted[byte] = !is_negated;
    }
    return (const char *)at + (*at != 0);
}

static int scan_text(struct source *source, int letter, const char **format, char *to) {
    char is_wanted[256];
    size_t start = source->count;
    for (int byte = 0; byte < 256; byte++) is_wanted[byte] = letter == 'c' || !isspace(byte);
    if (letter == '[') *format = read_set((const unsigned char *)*format, is_wanted);
    while (source->room && peek(source) != EOF && is_wanted[peek(source)])
        if (to) *to++ = take(source);
        else take(source);
    if (to && letter != 'c' && source->count > start) *to = 0;
    return source->count > start;
}

static int scan(struct source source, const char *format, va_list arguments) {
    int stored = 0;
    while (*format) {
        int is_field = *format == '%' && format[1] != '%', is_kept = is_field && format[1] != '*';
        struct field field = {0};
        if (is_field) format += 2 - is_kept, field = read_field(&format, &arguments);
        int is_long = is_field && format[-1] == 'l', is_percent = !is_field && *format == '%';
        int letter = (unsigned char)*format, size = letter == 'p' ? sizeof(void *) : field.bits / 8;
        format += (letter != 0) + is_percent;
        if (is_field ? !strchr("c[n", letter) : is_percent || isspace(letter))
            while (isspace(peek(&source))) take(&source);
        void *to = is_kept ? va_arg(arguments, void *) : NULL;
        source.room = field.width ?: letter == 'c' ? 1 : SIZE_MAX;
        if (!is_field && isspace(letter)) continue;
        if (is_field && letter == 'n') {
            if (to) memcpy(to, &(int64_t){source.count}, size);
            continue;
        }
        if (peek(&source) == EOF) return stored ?: EOF;
        if (strchr("aefg", tolower(letter))) size = field.is_extended ? 10 : is_long ? 8 : 4;
        if (!is_field ? peek(&source) != letter || take(&source) < 0
            : strchr("cs[", letter) ? !scan_text(&source, letter, &format, to)
                                    : !scan_number(&source, tolower(letter), size, to))
            break;
        stored += is_kept;
    }
    return stored;
}

int vfscanf(FILE *file, const char *format, va_list arguments) {
    return scan((struct source){.file = file}, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    return scan((struct source){.string = text}, format, arguments);
}

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }
int scanf(const char *format, ...) { return vscanf(format, __variadic_arguments); }
int fscanf(FILE *file, const char *format, ...) {
    return vfscanf(file, format, __variadic_arguments);
}

int sscanf(const char *text, const char *format, ...) {
    return vsscanf(text, format, __variadic_arguments);
}
