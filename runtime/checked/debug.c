/* Prints values for `debug`, as `qscm eval` does. compiler/passes/debug.qscm makes the code that
 * follows pairs, vectors and records.
 *
 * Needs: faults.c. */

/* How many more items may be printed. This also ends the walk of a value that contains itself. */
static int qs_debug_room;

static word qs_debug_say(word text) { return qs_say(qs_descriptions.texts[text]), 0; }
static word qs_debug_begin(word heading) { return qs_debug_room = 2000, qs_debug_say(heading); }

static word qs_debug_item(void) {
    if (qs_debug_room > 0) return qs_debug_room--, 1;
    qs_say("...");
    return 0;
}

static void qs_add_string_literal(struct qs_wording *to, const unsigned char *text) {
    static const char plain[] = "\"\\\a\b\t\n\r", escaped[] = "\"\\abtnr";
    qs_add_byte(to, '"');
    for (; *text; text++) {
        const char *special = strchr(plain, *text);
        if (special) qs_add_byte(to, '\\'), qs_add_byte(to, escaped[special - plain]);
        else if (*text >= ' ' && *text != 127) qs_add_byte(to, *text);
        else {
            qs_add_text(to, *text < 16 ? "\\x0" : "\\x");
            qs_add_digits(to, *text, 16), qs_add_byte(to, ';');
        }
    }
    qs_add_byte(to, '"');
}

static void qs_add_pointer(struct qs_wording *to, struct qs_tagged pointer) {
    word size = qs_size_of(pointer.tag);
    if (qs_string_in(pointer)) {
        qs_add_string_literal(to, (const unsigned char *)qs_string_in(pointer));
    } else if (pointer.bits > size) {
        qs_add_text(to, "#<pointer outside its block, at offset ");
        qs_add_integer(to, pointer.bits), qs_add_byte(to, '>');
    } else {
        qs_add_text(to, "#u8(");
        for (word offset = pointer.bits; offset < size; offset++) {
            if (offset > pointer.bits) qs_add_byte(to, ' ');
            qs_add_integer(to, qs_get(qs_address(offset, pointer.tag)));
        }
        qs_add_byte(to, ')');
    }
}

/* A function's description has its name in backquotes, if it has one. */
static void qs_add_function(struct qs_wording *to, word closure) {
    const char *name = strchr(qs_function_name_of(closure)->as_value, '`');
    qs_add_text(to, name ? "#<function " : "#<function");
    while (name && *++name && name[1]) qs_add_byte(to, *name), name += *name == '%';
    qs_add_byte(to, '>');
}

static word qs_debug_leaf(word bits, word tag) {
    struct qs_wording *to = &qs_complaint;
    struct qs_tagged value = {bits, tag};
    to->length = 0;
    if (qs_is_pointer(tag)) qs_add_pointer(to, value);
    else if (tag == QS_INTEGER) qs_add_integer(to, bits);
    else if (tag == QS_FLOAT) qs_add_float(to, bits);
    else if (qs_is_function(tag)) qs_add_function(to, bits);
    else qs_add_text(to, tag == QS_OPEN_FILE ? "#<file>" : "#<handle>");
    qs_say(to->text);
    if (to->length == sizeof to->text - 1) qs_say("...");
    return 0;
}
