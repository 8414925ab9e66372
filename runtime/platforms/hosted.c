/* The program as a function in another process, which it must never end. This stands in for
 * descriptors.c, process.c and posix/main.c in the compilers that qscm links.
 *
 * Needs: the core, native.c, posix/base.c and posix/memory.c. */

struct qs_host {
    const unsigned char *input;
    size_t input_size;
    char **arguments;
    size_t argument_count;
    void *context;
    /* `stream` is 1 or 2. It gives 0 if it has no memory for the bytes. */
    int (*write)(void *context, int stream, const unsigned char *bytes, size_t size);
};

static struct qs_host qs_host;
static jmp_buf qs_halted;
static int qs_status;

#define qs_stack_limit ((uintptr_t)qs_space.guard + QS_GUARD_BYTES + QS_MIB / 8)

static void qs_halt(int status) {
    qs_status = status;
    longjmp(qs_halted, 1);
}

static size_t qs_read_input(unsigned char *bytes, size_t size) {
    size_t count = size < qs_host.input_size ? size : qs_host.input_size;
    memcpy(bytes, qs_host.input, count);
    qs_host.input += count;
    qs_host.input_size -= count;
    return count;
}

static void qs_write_output(const unsigned char *bytes, size_t size) {
    if (!qs_host.write(qs_host.context, 1, bytes, size)) qs_fault("out of memory");
}

static void qs_write_error(const unsigned char *bytes, size_t size) {
    qs_host.write(qs_host.context, 2, bytes, size);
}

static void *qs_start(void *unused) {
    if (setjmp(qs_halted) == 0) {
        qs_run(qs_space.start, qs_space.heap_size);
        qs_exit(0);
    }
    return NULL;
}

/* Gives the exit status. The state is static, so calls must not overlap. */
int QS_HOSTED_ENTRY(const struct qs_host *host) {
    static const unsigned char no_memory[] = "error: out of memory\n";
    qs_host = *host;
    qs_arguments = host->arguments;
    qs_argument_count = host->argument_count;
    qs_status = QS_FAULT_STATUS;
    qs_start_streams();
    if (!qs_run_thread(qs_start)) qs_write_error(no_memory, sizeof no_memory - 1);
    if (qs_space.start) munmap(qs_space.start, qs_space.size);
    return qs_status;
}
