/* What the runtime needs of the program and the platform, and arithmetic. */

/* The program defines these. */
static word qs_program(void);
static void qs_mark_globals(void);

/* The platform defines these. A read gives 0 at the end of the input. */
static size_t qs_read_input(unsigned char *bytes, size_t size);
static void qs_write_output(const unsigned char *bytes, size_t size);
static void qs_write_error(const unsigned char *bytes, size_t size);
static QS_NORETURN void qs_halt(int status);
/* These wait until the file is ready. On failure they set errno and give -1.
 * The modes are r, w, a, x to write an executable, and + to read and write a file that exists. */
static int qs_open(const char *path, int mode_letter);
static int qs_read(int descriptor, unsigned char *bytes, int size);
static int qs_write(int descriptor, const unsigned char *bytes, int size);
static int qs_close(int descriptor);
/* Whether the heap can be used up to `end`. */
static int qs_extend_heap(const char *end);
/* Zeroes what earlier calls have left below this one, and gives 0. */
static word qs_clear_dead_stack(void);
/* Calls `collect` with every value that the program holds somewhere on the stack. */
static void qs_expose_roots(void (*collect)(int), int is_major);

static QS_COLD QS_NORETURN void qs_fault(const char *message);

#define qs_add(a, b) ((word)(a) + (word)(b))
#define qs_subtract(a, b) ((word)(a) - (word)(b))

/* As macros, these would draw warnings about conditions whose result is obvious. */
static inline word qs_multiply(word a, word b) { return a * b; }
static inline word qs_bit_and(word a, word b) { return a & b; }
static inline word qs_bit_or(word a, word b) { return a | b; }
static inline word qs_bit_xor(word a, word b) { return a ^ b; }
static inline word qs_shift_left(word a, word b) { return a << (b & 63); }
static inline word qs_shift_right(word a, word b) { return (word)((int64_t)a >> (b & 63)); }
static inline word qs_rotate_right_32(word a, word b) {
    return (uint32_t)((uint32_t)a >> (b & 31) | (uint32_t)a << ((0 - b) & 31));
}
static inline word qs_less(word a, word b) { return (int64_t)a < (int64_t)b; }
static inline word qs_greater(word a, word b) { return (int64_t)a > (int64_t)b; }
static inline word qs_less_or_equal(word a, word b) { return (int64_t)a <= (int64_t)b; }
static inline word qs_greater_or_equal(word a, word b) { return (int64_t)a >= (int64_t)b; }
static inline word qs_equal(word a, word b) { return a == b; }
static inline word qs_not(word a) { return !a; }

static inline word qs_divide(word a, word b) {
    if (qs_unlikely(b == 0)) qs_fault("division by zero");
    /* The least integer over -1 overflows in C. */
    return qs_unlikely(b == (word)-1) ? 0 - a : (word)((int64_t)a / (int64_t)b);
}
