/* The standard streams, as the descriptors that a process starts with.
 *
 * Needs: core/system.c, and the platform's base.c. */

/* A stream that was never open is empty, or discards, as it is for the interpreter. */
static size_t qs_read_input(unsigned char *bytes, size_t size) {
    int count = qs_read(0, bytes, qs_portion(size));
    if (count < 0 && errno == EISDIR)
        qs_fault("cannot read standard input: it is a folder, not a file");
    if (count < 0 && errno != EBADF) qs_fault("cannot read standard input");
    return count < 0 ? 0 : (size_t)count;
}

static void qs_check_output(int error) {
    if (!error || error == EBADF || qs_is_faulting) return;
#ifndef QS_LIBRARY
    if (error == EPIPE) qs_exit(0);
#endif
    qs_fault(error == ENOSPC ? "cannot write standard output: no space left on device"
                             : "cannot write standard output");
}

static void qs_write_output(const unsigned char *bytes, size_t size) {
    qs_check_output(qs_write_all(1, bytes, size));
}

static void qs_write_error(const unsigned char *bytes, size_t size) {
    qs_write_all(2, bytes, size);
}
