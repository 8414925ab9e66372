/* Buffered standard input, output and error, and the ways in which a program ends.
 *
 * Needs: contract.c. With QS_FILES or QS_FOREIGN, it also flushes what files.c or foreign.c
 * holds. */

enum { QS_BUFFER_BYTES = 1 << 16, QS_FAULT_STATUS = 70 };

static unsigned char qs_input[QS_BUFFER_BYTES], qs_output[QS_BUFFER_BYTES], qs_errors[1024];
static unsigned qs_input_next, qs_input_end, qs_output_count, qs_error_count;
static int qs_input_has_ended;
/* Set while a fault is being reported, which a failed write must not replace. */
static int qs_is_faulting;

static void qs_start_streams(void) {
    qs_input_next = qs_input_end = qs_output_count = qs_error_count = 0;
    qs_input_has_ended = qs_is_faulting = 0;
}

#ifdef QS_FOREIGN
/* The name of the innermost call of C that is in progress, or NULL. */
static const char *volatile qs_c_call;
static void qs_flush_c_output(void);
#else
#define qs_flush_c_output() (void)0
#endif

static QS_NOINLINE void qs_flush(void) {
    unsigned count = qs_output_count;
    /* The count is cleared first, because a write that fails is a fault, and a fault flushes
     * again. */
    qs_output_count = 0;
    qs_flush_c_output();
    if (count) qs_write_output(qs_output, count);
    if (qs_error_count) qs_write_error(qs_errors, qs_error_count);
    qs_error_count = 0;
}

static QS_NOINLINE word qs_refill_input(void) {
    if (qs_input_has_ended) return (word)-1;
    qs_flush();
    qs_input_end = (unsigned)qs_read_input(qs_input, sizeof qs_input);
    qs_input_has_ended = qs_input_end == 0;
    qs_input_next = !qs_input_has_ended;
    return qs_input_has_ended ? (word)-1 : qs_input[0];
}

static inline word qs_getc(void) {
    if (qs_unlikely(qs_input_next == qs_input_end)) return qs_refill_input();
    return qs_input[qs_input_next++];
}

static inline word qs_putc(word byte) {
    if (qs_unlikely(qs_output_count == sizeof qs_output)) qs_flush();
    return qs_output[qs_output_count++] = (unsigned char)byte;
}

/* Standard error goes out a line at a time, after the output that came before. */
static word qs_error_putc(word byte) {
    qs_errors[qs_error_count++] = (unsigned char)byte;
    if ((byte & 255) == '\n' || qs_error_count == sizeof qs_errors) qs_flush();
    return byte & 255;
}

#ifdef QS_FILES
static int qs_flush_files(void);
#else
#define qs_flush_files() 1
#endif

static word qs_exit(word status) {
    qs_flush();
    qs_halt(qs_flush_files() ? (int)(status & 255) : (int)QS_FAULT_STATUS);
    return 0;
}

static void qs_say(const char *text) {
    while (*text) qs_error_putc((word)*text++);
}

/* Reports a fault and stops. `place` may be NULL. A library has its own version, in library.c. */
static QS_NORETURN void qs_fault_at(const char *message, const char *place);

#ifndef QS_LIBRARY
/* The length of the UTF-8 character at `text`, whose first byte is not ASCII, or else 0. */
static int qs_character_length(const unsigned char *text) {
    int lead = text[0], length = 2 + (lead >= 0xe0) + (lead >= 0xf0);
    int least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    int most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (lead < 0xc2 || lead > 0xf4 || text[1] < least || text[1] > most) return 0;
    for (int index = 2; index < length; index++)
        if (text[index] >> 6 != 2) return 0;
    return length;
}

/* A message may quote a stranger's input, which must not control the terminal. As in the
 * interpreter, a control character is shown as its picture, and a stray byte as Latin-1. */
static void qs_say_printably(const unsigned char *text) {
    for (int length; *text; text += length ? length : 1) {
        length = *text >= 0x80 ? qs_character_length(text) : *text >= ' ' && *text != 127;
        for (int index = 0; index < length; index++) qs_error_putc(text[index]);
        if (length) continue;
        if (*text == '\n' || *text == '\t') qs_say(*text == '\n' ? "\n" : "    ");
        else if (*text >= 0x80) qs_error_putc(0xc0 | *text >> 6), qs_error_putc(*text & 0xbf);
        else qs_say("\xe2\x90"), qs_error_putc(*text == 127 ? 0xa1 : 0x80 + *text);
    }
}

static void qs_fault_at(const char *message, const char *place) {
    qs_is_faulting = 1;
    qs_flush();
    qs_say("error: ");
    qs_say_printably((const unsigned char *)message);
    qs_say(place ? "\n --> " : "");
    qs_say(place ? place : "");
    qs_say("\n");
    (void)qs_flush_files();
    qs_halt(QS_FAULT_STATUS);
}
#endif

static void qs_fault(const char *message) { qs_fault_at(message, NULL); }

static QS_COLD word qs_raise(word message, word place) {
    qs_fault_at((const char *)qs_bytes(message), (const char *)qs_bytes(place));
    return 0;
}
