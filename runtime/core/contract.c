/* What the core of the runtime needs from the compiled program, and from the platform. To port
 * the runtime is to define the second group.
 *
 * Needs: prelude.c. */

/* The program defines these. The first runs its top level, and the second passes each of its
 * globals to `qs_mark_root`. */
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
/* Makes the heap usable up to `end`, and gives 0 if there is no more memory. */
static int qs_extend_heap(const char *end);
/* Zeroes the unused stack just below the caller, where earlier calls may have left stale
 * pointers. It always gives 0. */
static word qs_clear_dead_stack(void);
/* Makes sure that every value in a register is also on the stack, and then calls `collect`. */
static void qs_expose_roots(void (*collect)(int), int is_major);

/* Reports `message` and stops the program. streams.c defines it. */
static QS_COLD QS_NORETURN void qs_fault(const char *message);
