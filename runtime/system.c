/* The primitives behind std/sys: arguments and files. */

#include <errno.h>
#include <stdio.h>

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

/* Keeps the number that std/sys words, and that the interpreter gives too. */
static word qs_file_failure(int error) {
    qs_last_file_error = error == ENOENT || error == ENOTDIR ? 1
                         : error == EACCES || error == EPERM ? 2
                         : error == EISDIR                   ? 3
                         : error == ENOSPC                   ? 4
                                                             : 5;
    return 0;
}

/* Gives a block with a final 0 and its size without it, as a pair. */
static word qs_read_file(word path) {
    FILE *file = fopen((const char *)qs_bytes(path), "rb");
    if (!file) return qs_file_failure(errno);
    size_t size = 0, capacity = 4096;
    word block = qs_new(capacity);
    while ((size += fread(qs_bytes(block) + size, 1, capacity - size, file)) == capacity) {
        word larger = qs_new(capacity *= 2);
        memcpy(qs_bytes(larger), qs_bytes(block), size);
        block = larger;
    }
    int error = ferror(file) ? errno : 0;
    fclose(file);
    qs_last_file_error = 0;
    return error ? qs_file_failure(error) : qs_cons(block, size);
}

static word qs_write_file(word path, word start, word size, word appends) {
    if (qs_less(size, 0)) qs_fault("`write-file` is given a negative size");
    FILE *file = fopen((const char *)qs_bytes(path), appends ? "ab" : "wb");
    if (!file) return qs_file_failure(errno);
    int error = fwrite(qs_bytes(start), 1, (size_t)size, file) < size ? errno : 0;
    if (fclose(file) != 0 && !error) error = errno;
    qs_last_file_error = 0;
    return error ? qs_file_failure(error) : 1;
}
