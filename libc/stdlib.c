/* Exit, numbers and sorting. */

static void (*exit_handlers[32])(void);
static size_t exit_handler_count;

int atexit(void (*handler)(void)) {
    if (exit_handler_count == sizeof exit_handlers / sizeof *exit_handlers) return -1;
    exit_handlers[exit_handler_count++] = handler;
    return 0;
}

void exit(int status) {
    while (exit_handler_count) exit_handlers[--exit_handler_count]();
    fflush(NULL);
    _Exit(status);
}

/* 134 is what a shell reports for a process that aborts. */
void abort(void) { _Exit(134); }

void __assertion_failed(const char *condition, const char *file, int line) {
    fflush(NULL);
    fprintf(stderr, "%s:%d: this assertion fails: %s\n", file, line, condition);
    abort();
}

char *getenv(const char *name) {
    size_t length = strlen(name);
    for (char **entry = environment(); *entry; entry++)
        if (!strncmp(*entry, name, length) && (*entry)[length] == '=') return *entry + length + 1;
    return NULL;
}

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return llabs(value); }
long long llabs(long long value) { return value < 0 ? -value : value; }

static int digit_value(int c) {
    return isdigit(c) ? c - '0' : isalpha(c) ? tolower(c) - 'a' + 10 : 99;
}

/* `most` is the largest result. If `is_signed`, the least is one further from 0. */
static uint64_t read_integer(const char *text, char **end, int radix, uint64_t most,
                             int is_signed) {
    const char *at = text + strspn(text, " \t\n\v\f\r");
    int is_negative = *at == '-', has_overflowed = 0;
    at += is_negative || *at == '+';
    if ((radix == 0 || radix == 16) && at[0] == '0' && tolower(at[1]) == 'x' && isxdigit(at[2]))
        at += 2, radix = 16;
    if (radix == 0) radix = *at == '0' ? 8 : 10;
    uint64_t value = 0, limit = most + (is_signed && is_negative);
    for (int digit; (digit = digit_value(*at)) < radix; text = ++at) {
        has_overflowed |= value > (limit - digit) / radix;
        value = value * radix + digit;
    }
    if (end) *end = (char *)text;
    if (has_overflowed) errno = ERANGE, value = limit, is_negative &= is_signed;
    return is_negative ? -value : value;
}

long strtol(const char *text, char **end, int radix) {
    return read_integer(text, end, radix, LONG_MAX, 1);
}

long long strtoll(const char *text, char **end, int radix) {
    return read_integer(text, end, radix, LLONG_MAX, 1);
}

unsigned long strtoul(const char *text, char **end, int radix) {
    return read_integer(text, end, radix, ULONG_MAX, 0);
}

unsigned long long strtoull(const char *text, char **end, int radix) {
    return read_integer(text, end, radix, ULLONG_MAX, 0);
}

int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }

static uint64_t random_state = 1;

void srand(unsigned seed) { random_state = seed; }
int rand(void) { return (random_state = random_state * 6364136223846793005u + 1) >> 33; }

struct sorting {
    char *items;
    size_t size;
    int (*compare)(const void *, const void *);
};

static int is_before(const struct sorting *s, size_t a, size_t b) {
    return s->compare(s->items + a * s->size, s->items + b * s->size) < 0;
}

static void swap_items(const struct sorting *s, size_t a, size_t b) {
    char *left = s->items + a * s->size, *right = s->items + b * s->size;
    for (size_t i = 0; i < s->size; i++) {
        char held = left[i];
        left[i] = right[i];
        right[i] = held;
    }
}

static void sift_down(const struct sorting *s, size_t parent, size_t count) {
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        child += child + 1 < count && is_before(s, child, child + 1);
        if (!is_before(s, parent, child)) return;
        swap_items(s, parent, child);
    }
}

/* A heap sort, which needs neither memory nor recursion. */
void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    struct sorting sorting = {items, size, compare};
    for (size_t parent = count / 2; parent > 0; parent--) sift_down(&sorting, parent - 1, count);
    while (count > 1) {
        swap_items(&sorting, 0, --count);
        sift_down(&sorting, 0, count);
    }
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *item = (char *)items + middle * size;
        int order = compare(key, item);
        if (order == 0) return item;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return NULL;
}
