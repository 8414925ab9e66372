/* Saves the output in C's `stdout` after a crash. Compiled programs and guard.c share this.
 *
 * `fflush` is not safe in a signal handler: it takes a lock, and follows pointers that the crash
 * may have damaged. glibc shows where the waiting bytes are, so there `write` is enough. Other C
 * libraries do not, so the caller must be ready for this function to crash in its turn.
 *
 * Needs: stdio.h, and with glibc unistd.h. */

static void qs_rescue_c_output(void) {
#if defined __GLIBC__ && !defined __UCLIBC__
    const char *next = stdout->_IO_write_base, *end = stdout->_IO_write_ptr;
    stdout->_IO_write_ptr = stdout->_IO_write_base;
    while (next < end) {
        ssize_t count = write(1, next, (size_t)(end - next));
        if (count <= 0) return;
        next += count;
    }
#else
    fflush(stdout);
#endif
}
