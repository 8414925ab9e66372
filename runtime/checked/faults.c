/* The faults of a checked build, in the interpreter's words (see src/evaluator/fault/).
 *
 * A guard that fails has a site, a complaint and two values, `a` and `b`. The complaint is the
 * message, with these directives in it:
 *
 *   %v %w   what `a` is, and what `b` is, as in "the integer 5"
 *   %d      `a`, which is an integer
 *   %m      `a` as a pattern would spell it, if one can
 *   %o      which end of its block `a` is outside; `b` is how many bytes were wanted
 *   %l      the length of the vector `a`; `b` is the index
 *   %f %n   the name of the function `a`, and how many arguments it takes
 *   %q      the path at the address `a`
 *   %k      " of another kind", if the rest of the complaint would describe the record `a`
 *
 * These five end the message in another way if what they test for is so:
 *
 *   %b      `a` and `b` are both pointers
 *   %c      `a` is not a function
 *   %r      `a` is in a literal, and `b` bytes were to be written there
 *   %e      `a` is a string, which is then the whole message
 *   %s      the same, and otherwise that `error` cannot read `a`
 *
 * Needs: values.c and float-text.c. */

struct qs_tagged { word bits, tag; };

/* Text that is being put together. Whatever does not fit is left out. */
struct qs_wording { size_t length; char text[4096]; };

/* The second has the place, and then any notes. */
static struct qs_wording qs_complaint, qs_whereabouts;

static void qs_add_byte(struct qs_wording *to, int byte) {
    if (to->length < sizeof to->text - 1) to->text[to->length++] = (char)byte;
    to->text[to->length] = 0;
}

static void qs_add_text(struct qs_wording *to, const char *text) {
    while (*text) qs_add_byte(to, *text++);
}

static void qs_add_digits(struct qs_wording *to, word number, unsigned base) {
    if (number >= base) qs_add_digits(to, number / base, base);
    qs_add_byte(to, "0123456789abcdef"[number % base]);
}

static void qs_add_integer(struct qs_wording *to, word integer) {
    if (qs_less(integer, 0)) qs_add_byte(to, '-'), integer = 0 - integer;
    qs_add_digits(to, integer, 10);
}

static void qs_add_counted(struct qs_wording *to, word count, const char *noun) {
    qs_add_integer(to, count);
    qs_add_text(to, noun);
    if (count != 1) qs_add_byte(to, 's');
}

/* A name is a complaint too, in which the only directive is %%. */
static void qs_add_name_of(struct qs_wording *to, const char *name) {
    for (; *name; name += 1 + (*name == '%')) qs_add_byte(to, *name);
}

static void qs_add_float(struct qs_wording *to, word bits) {
    const word infinity = (word)2047 << 52, size = bits << 1 >> 1;
    if (bits >> 63 && size <= infinity) qs_add_byte(to, '-');
    if (size >= infinity || size == 0) {
        qs_add_text(to, size == 0 ? "0.0" : size == infinity ? "inf" : "NaN");
        return;
    }
    const char *digits = qs_shortest_digits(size);
    int first = 0, last = QS_DIGITS - 1, units = QS_WHOLE_DIGITS - 1;
    while (!digits[first]) first++;
    while (!digits[last]) last--;
    int exponent = units - first, is_scientific = exponent < -4 || exponent >= 16;
    if (is_scientific) units = first;
    else first = first < units ? first : units, last = last > units ? last : units + 1;
    for (int i = first; i <= last; i++) {
        if (i == units + 1) qs_add_byte(to, '.');
        qs_add_byte(to, '0' + digits[i]);
    }
    if (is_scientific) qs_add_byte(to, 'e'), qs_add_integer(to, (word)(int64_t)exponent);
}

static const char *qs_record_name_of(word record) {
    const struct qs_record_name *entry = qs_descriptions.records;
    while (entry->name && entry->number != qs_kind(record)) entry++;
    return entry->name;
}

static const struct qs_function_name *qs_function_name_of(word closure) {
    const struct qs_function_name *entry = qs_descriptions.functions;
    while (entry->code && entry->code != qs_code_of(closure)) entry++;
    return entry;
}

static void qs_add_value(struct qs_wording *to, struct qs_tagged value) {
    if (qs_is_pointer(value.tag)) qs_add_text(to, "a pointer");
    else if (value.tag == QS_INTEGER)
        qs_add_text(to, "the integer "), qs_add_integer(to, value.bits);
    else if (value.tag == QS_FLOAT) qs_add_text(to, "the float "), qs_add_float(to, value.bits);
    else if (value.tag == QS_PAIR) qs_add_text(to, "a pair");
    else if (value.tag == QS_VECTOR) qs_add_text(to, "a vector");
    else if (value.tag == QS_RECORD) qs_add_name_of(to, qs_record_name_of(value.bits));
    else if (value.tag == QS_OPEN_FILE) qs_add_text(to, "a file");
    else if (value.tag == QS_HANDLE) qs_add_text(to, "a handle");
    else qs_add_name_of(to, qs_function_name_of(value.bits)->as_value);
}

/* The string at `value`, or NULL. */
static const char *qs_string_in(struct qs_tagged value) {
    if (!qs_is_pointer(value.tag) || !qs_is_string(value.bits, value.tag)) return NULL;
    return (const char *)qs_bytes(qs_address(value.bits, value.tag));
}

static void qs_add_as_pattern(struct qs_wording *to, struct qs_tagged value) {
    enum { QS_LONGEST_STRING = 60 };
    const char *string = qs_string_in(value);
    if (!string || strlen(string) > QS_LONGEST_STRING) {
        if (value.tag == QS_INTEGER) qs_add_integer(to, value.bits);
        else qs_add_value(to, value);
        return;
    }
    qs_add_byte(to, '"');
    for (unsigned char byte; (byte = (unsigned char)*string) != 0; string++) {
        if (byte == '"' || byte == '\\') qs_add_byte(to, '\\');
        if (byte >= ' ' && byte <= '~') qs_add_byte(to, byte);
        else qs_add_text(to, byte < 16 ? "\\x0" : "\\x"), qs_add_digits(to, byte, 16);
    }
    qs_add_byte(to, '"');
}

static void qs_add_path(struct qs_wording *to, const unsigned char *path) {
    enum { QS_MOST_CHARACTERS = 80 };
    qs_add_byte(to, '`');
    for (int count = 0; *path; path++) {
        int starts_character = *path < 0x80 || *path >= 0xc0;
        if (starts_character && count++ == QS_MOST_CHARACTERS) break;
        if (*path >= ' ' && *path != 127) qs_add_byte(to, *path);
        else qs_add_text(to, "\\u{"), qs_add_digits(to, *path, 16), qs_add_byte(to, '}');
    }
    qs_add_text(to, *path ? "...`" : "`");
}

/* Adds a note such as "offset 5, in a block of 5 bytes made at shout.qscm:6:13". */
static void qs_note_pointer(struct qs_tagged pointer, word count) {
    struct qs_wording *to = &qs_whereabouts;
    const char *origin = qs_descriptions.texts[qs_origin_of(pointer.tag)];
    qs_add_text(to, "\n  = note: ");
    if (count > 1) qs_add_counted(to, count, " byte"), qs_add_text(to, " from ");
    qs_add_text(to, "offset ");
    qs_add_integer(to, pointer.bits);
    qs_add_text(to, qs_is_literal(pointer.tag) ? ", in a literal of " : ", in a block of ");
    qs_add_counted(to, qs_size_of(pointer.tag), " byte");
    if (origin) qs_add_text(to, " made at "), qs_add_text(to, origin);
}

static void qs_add_side(struct qs_wording *to, struct qs_tagged pointer, word count) {
    qs_add_text(to, qs_less(pointer.bits, 0) ? "before the start" : "past the end");
    qs_add_text(to, qs_is_literal(pointer.tag) ? " of a literal" : " of a block");
    qs_note_pointer(pointer, count);
}

/* Carries out the directive at `letter`, and gives whether the message goes on after it. */
static int qs_follow_directive(const char *letter, struct qs_tagged a, struct qs_tagged b) {
    struct qs_wording *to = &qs_complaint;
    switch (*letter) {
    case 'v': qs_add_value(to, a); return 1;
    case 'w': qs_add_value(to, b); return 1;
    case 'd': qs_add_integer(to, a.bits); return 1;
    case 'm': qs_add_as_pattern(to, a); return 1;
    case 'o': qs_add_side(to, a, b.bits); return 1;
    case 'f': qs_add_name_of(to, qs_function_name_of(a.bits)->as_subject); return 1;
    /* One of a function's parameters is its site. */
    case 'n': qs_add_counted(to, a.tag / 8 - 1, " argument"); return 1;
    case 'q': qs_add_path(to, qs_bytes(a.bits)); return 1;
    case 'l':
        qs_add_counted(to, qs_vector_length(a.bits), " item");
        qs_add_text(&qs_whereabouts, "\n  = note: index ");
        qs_add_integer(&qs_whereabouts, b.bits);
        return 1;
    case 'k':
        if (a.tag == QS_RECORD && strcmp(qs_record_name_of(a.bits), letter + 1) == 0)
            qs_add_text(to, " of another kind");
        return 0;
    case 'b':
        if (!qs_is_pointer(a.tag) || !qs_is_pointer(b.tag)) return 1;
        qs_add_text(to, "is given pointers into different blocks");
        qs_note_pointer(a, 0), qs_note_pointer(b, 0);
        return 0;
    case 'c':
        if (qs_is_function(a.tag)) return 1;
        if (a.tag == QS_INTEGER) qs_add_integer(to, a.bits), qs_add_text(to, " is an integer,");
        else qs_add_value(to, a), qs_add_text(to, " is");
        qs_add_text(to, " not a function, and cannot be called");
        return 0;
    case 'r':
        if (!qs_is_literal(a.tag) || b.bits == 0) return 1;
        qs_add_text(to, "a string literal cannot be written");
        qs_note_pointer(a, 0);
        return 0;
    case 'e':
    case 's':
        if (qs_string_in(a)) qs_fault_at(qs_string_in(a), qs_whereabouts.text);
        if (*letter == 'e') return 1;
        qs_add_text(to, "`error` reads "), qs_add_side(to, a, 0);
        return 0;
    default: qs_add_byte(to, *letter); return 1;
    }
}

static QS_COLD QS_NORETURN void qs_fail(word site, const char *complaint, word a_bits, word a_tag,
                                        word b_bits, word b_tag) {
    struct qs_tagged a = {a_bits, a_tag}, b = {b_bits, b_tag};
    qs_complaint.length = qs_whereabouts.length = 0;
    if (site) qs_add_text(&qs_whereabouts, qs_descriptions.texts[site]);
    for (; *complaint; complaint++) {
        if (*complaint != '%') qs_add_byte(&qs_complaint, *complaint);
        else if (!qs_follow_directive(++complaint, a, b)) break;
    }
    qs_fault_at(qs_complaint.text, site ? qs_whereabouts.text : NULL);
}

/* A guard passes the complaint's number, which takes less code than its address. */
static QS_COLD QS_NORETURN void qs_fail_guard(unsigned site, unsigned complaint, word a_bits,
                                              word a_tag, word b_bits, word b_tag) {
    qs_fail(site, qs_descriptions.texts[complaint], a_bits, a_tag, b_bits, b_tag);
}

#define qs_require(condition, site, complaint, a_bits, a_tag, b_bits, b_tag)          \
    (qs_unlikely(!(condition))                                                        \
         ? qs_fail_guard((unsigned)(site), complaint, a_bits, a_tag, b_bits, b_tag)   \
         : (void)0)
