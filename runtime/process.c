/* The program as a process of its own, on any platform. */

#define QS_BAD_ADDRESS "invalid memory access; `qscm run` can show the cause"

/* A stream that was never open is empty, or discards, as it is for the interpreter. */
static size_t qs_read_input(unsigned char *bytes, size_t size) {
    int count = qs_read(0, bytes, qs_portion(size));
    if (count < 0 && errno != EBADF) qs_fault("cannot read standard input");
    return count < 0 ? 0 : (size_t)count;
}

static void qs_write_output(const unsigned char *bytes, size_t size) {
    int error = qs_write_all(1, bytes, size);
    if (!error || error == EBADF) return;
    if (error == EPIPE) qs_exit(0);
    qs_fault(error == ENOSPC ? "cannot write standard output: no space left on device"
                             : "cannot write standard output");
}

static void qs_write_error(const unsigned char *bytes, size_t size) {
    qs_write_all(2, bytes, size);
}

static void qs_set_arguments(int count, char **arguments) {
    qs_arguments = arguments + 1;
    qs_argument_count = count > 1 ? (word)count - 1 : 0;
}

static void qs_run_and_exit(char *heap, size_t size) {
    word value = qs_run(heap, size);
#ifndef QS_EXIT_VALUE
    value = 0;
#endif
    qs_exit(value);
}
