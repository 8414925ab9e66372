/* The primitives behind std/sys: arguments, and reading or writing a whole file.
 *
 * Needs: objects.c, and the platform's files from contract.c. */

static char **qs_arguments;
static word qs_argument_count, qs_last_file_error;

static word qs_copy_string(const void *bytes, size_t size) {
    word block = qs_new((word)size + 1);
    memcpy(qs_bytes(block), bytes, size);
    return block;
}

static word qs_argument(word index) {
    if (index >= qs_argument_count) return 0;
    return qs_copy_string(qs_arguments[index], strlen(qs_arguments[index]));
}

#define qs_file_error() qs_last_file_error

/* Turns `errno` into the portable number that std/sys has a message for. The interpreter gives
 * the same numbers. */
static int qs_error_number(int error) {
    return error == ENOENT || error == ENOTDIR ? 1
           : error == EACCES || error == EPERM ? 2
           : error == EISDIR                   ? 3
           : error == ENOSPC                   ? 4
           : error == EEXIST                   ? 6
           : error == ENOTEMPTY                ? 7
           : error == EMFILE || error == ENFILE ? 8
                                                : 5;
}

static word qs_file_failure(int error) {
    qs_last_file_error = (word)qs_error_number(error);
    return 0;
}

/* As much of `size` as every platform can read or write at once. */
static int qs_portion(size_t size) { return size < 1 << 30 ? (int)size : 1 << 30; }

/* Gives the error number, or 0. */
static int qs_write_all(int descriptor, const unsigned char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        int count = qs_write(descriptor, bytes + done, qs_portion(size - done));
        if (count < 0) return errno;
        done += (size_t)count;
    }
    return 0;
}

/* Gives a pair of a block with the file's bytes and a final 0, and the number of those bytes. */
static word qs_read_file(word path) {
    int file = qs_open((const char *)qs_bytes(path), 'r'), count;
    if (file < 0) return qs_file_failure(errno);
    size_t size = 0, capacity = 4096;
    word block = qs_new(capacity);
    while ((count = qs_read(file, qs_bytes(block) + size, qs_portion(capacity - size))) > 0) {
        if ((size += (size_t)count) < capacity) continue;
        word larger = qs_new((word)capacity * 2);
        memcpy(qs_bytes(larger), qs_bytes(block), size);
        block = larger;
        capacity *= 2;
    }
    int error = count < 0 ? errno : 0;
    qs_close(file);
    qs_last_file_error = 0;
    qs_note_size(block, size + 1);
    return error ? qs_file_failure(error) : qs_cons_block(block, size, 0);
}

static word qs_write_file(word path, word start, word size, word how) {
    if (qs_less(size, 0)) qs_fault("`write-file` is given a negative size");
    int file = qs_open((const char *)qs_bytes(path), "wax"[how]);
    if (file < 0) return qs_file_failure(errno);
    int error = qs_write_all(file, qs_bytes(start), (size_t)size);
    if (qs_close(file) < 0 && !error) error = errno;
    qs_last_file_error = 0;
    return error ? qs_file_failure(error) : 1;
}
