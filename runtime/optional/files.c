/* The primitives behind std/file, and the environment and clocks of std/sys.
 *
 * Needs: the core, and the platform's own files.c. */

/* The platform defines these. On failure they set errno and give -1. */
static int qs_seek(int descriptor, int64_t offset, int is_relative);
static int qs_remove(const char *path, int is_folder);
static int qs_rename(const char *from, const char *to);
static int qs_make_folder(const char *path);
/* Gives one of the kinds below, after any links. */
static int qs_examine(const char *path, word *size);
/* Adds each name in a folder to `qs_names`, by way of `qs_add_name`. */
static int qs_list_folder(const char *path);
/* A new string, or 0. */
static word qs_environment(const char *name);
static word qs_os_clock(word is_monotonic);

enum { QS_FILE = 1, QS_FOLDER, QS_SPECIAL_FILE };
enum { QS_NOT_OPEN_FOR_THAT = 9, QS_CANNOT_SEEK };

/* The three standard files are numbers that no address has. Any other is a `struct qs_file`. */
#define QS_STANDARD_INPUT ((word)1 << 62)
#define qs_os_standard(number) (QS_STANDARD_INPUT + (number))
#define qs_is_standard(file) ((file) >= QS_STANDARD_INPUT)

struct qs_file {
    word next, path, buffer;
    int descriptor, mode_letter;
    /* The error number of the first write that failed, or 0. */
    int failure;
    /* The buffer holds input from `start` to `end`, or else `unwritten` bytes of output. */
    unsigned start, end, unwritten;
};

#define qs_file_at(file) ((struct qs_file *)qs_bytes(file))
#define qs_path(string) ((const char *)qs_bytes(string))

/* For a checked build, which tests a file before each use. */
#define qs_is_open(file) (qs_is_standard(file) || qs_file_at(file)->descriptor >= 0)
#define qs_path_of(file) (qs_file_at(file)->path)

static word qs_fail_with(int number) { return qs_last_file_error = (word)number, 0; }
static word qs_succeed(word result) { return qs_last_file_error = 0, result; }
static word qs_outcome(int result) { return result < 0 ? qs_file_failure(errno) : qs_succeed(1); }

static word qs_flush_file(struct qs_file *file) {
    int error = qs_write_all(file->descriptor, qs_bytes(file->buffer), file->unwritten);
    file->unwritten = 0;
    if (error && !file->failure) file->failure = qs_error_number(error);
    return file->failure ? qs_fail_with(file->failure) : qs_succeed(1);
}

/* Gives whether all that was written has reached its file. */
static int qs_flush_files(void) {
    int is_whole = 1;
    for (word open = qs_collector.open_files; open; open = qs_file_at(open)->next) {
        struct qs_file *file = qs_file_at(open);
        if (qs_flush_file(file)) continue;
        qs_say("error: cannot write `");
        qs_say(qs_path(file->path));
        qs_say(file->failure == 4 ? "`: no space left on device\n" : "`\n");
        is_whole = 0;
    }
    return is_whole;
}

static word qs_os_open(word path, word mode_letter) {
    word size, name = qs_copy_string(qs_bytes(path), strlen(qs_path(path)));
    word buffer = qs_word(qs_allocate(QS_BYTES, QS_BUFFER_BYTES));
    word opened = qs_word(qs_allocate(QS_VALUES, sizeof(struct qs_file)));
    struct qs_file *file = qs_file_at(opened);
    if (qs_examine(qs_path(path), &size) == QS_FOLDER) return qs_file_failure(EISDIR);
    file->descriptor = qs_open(qs_path(path), file->mode_letter = (int)mode_letter);
    if (file->descriptor < 0) return qs_file_failure(errno);
    file->next = qs_collector.open_files;
    file->path = name;
    file->buffer = buffer;
    return qs_succeed(qs_collector.open_files = opened);
}

static word qs_os_flush(word file) {
    return qs_is_standard(file) ? (qs_flush(), qs_succeed(1)) : qs_flush_file(qs_file_at(file));
}

/* A file points only to files that are older, so unlinking one needs no write barrier. */
static word qs_os_close(word file) {
    word result = qs_os_flush(file), *link = &qs_collector.open_files;
    if (qs_is_standard(file)) return result;
    while (*link && *link != file) link = &qs_file_at(*link)->next;
    if (!*link) qs_fault("this file is closed");
    *link = qs_file_at(file)->next;
    int closed = qs_close(qs_file_at(file)->descriptor);
    qs_file_at(file)->descriptor = -1;
    return result ? qs_outcome(closed) : 0;
}

/* Refills the file's buffer if it is empty. Gives the number of bytes that are ready at
 * `*bytes`, which is 0 at the end of the file, or -1 on failure. The caller adds the number that
 * it takes to `**start`. */
static int qs_ready_input(word source, const unsigned char **bytes, unsigned **start) {
    struct qs_file *file = qs_file_at(source);
    if (source == QS_STANDARD_INPUT) {
        if (qs_input_next == qs_input_end && qs_refill_input() != (word)-1) qs_input_next = 0;
        *bytes = qs_input + *(*start = &qs_input_next);
        return (int)qs_succeed(qs_input_end - qs_input_next);
    }
    if (qs_is_standard(source) || file->mode_letter == 'w' || file->mode_letter == 'a')
        return qs_fail_with(QS_NOT_OPEN_FOR_THAT), -1;
    if (file->start == file->end) {
        if (file->unwritten && !qs_flush_file(file)) return -1;
        int count = qs_read(file->descriptor, qs_bytes(file->buffer), QS_BUFFER_BYTES);
        if (count < 0) return qs_file_failure(errno), -1;
        file->start = 0;
        file->end = (unsigned)count;
    }
    *bytes = qs_bytes(file->buffer) + *(*start = &file->start);
    return (int)qs_succeed(file->end - file->start);
}

static word qs_os_read(word file, word to, word count, word stops_at_newline) {
    word done = qs_succeed(0);
    (void)qs_count(count);
    for (const void *newline = NULL; done < count && !newline;) {
        const unsigned char *bytes;
        unsigned *start;
        int ready = qs_ready_input(file, &bytes, &start);
        if (ready <= 0) return ready ? (word)-1 : done;
        size_t size = count - done < (word)ready ? (size_t)(count - done) : (size_t)ready;
        if (stops_at_newline && (newline = memchr(bytes, '\n', size)))
            size = (size_t)((const unsigned char *)newline - bytes) + 1;
        memcpy(qs_bytes(to + done), bytes, size);
        *start += (unsigned)size;
        done += size;
    }
    return done;
}

#define qs_os_read_bytes(file, to, count) qs_os_read(file, to, count, 0)
#define qs_os_read_line(file, to, count) qs_os_read(file, to, count, 1)

static QS_NOINLINE word qs_read_byte_slowly(word file) {
    const unsigned char *bytes;
    unsigned *start;
    return qs_ready_input(file, &bytes, &start) > 0 ? (++*start, (word)*bytes) : (word)-1;
}

static inline word qs_os_read_byte(word source) {
    struct qs_file *file = qs_file_at(source);
    if (source == QS_STANDARD_INPUT) return qs_succeed(qs_getc());
    if (qs_is_standard(source) || file->start == file->end) return qs_read_byte_slowly(source);
    return qs_succeed(qs_bytes(file->buffer)[file->start++]);
}

static word qs_write_to(word target, const unsigned char *bytes, size_t size) {
    struct qs_file *file = qs_file_at(target);
    int is_output = target == QS_STANDARD_INPUT + 1;
    if (target == QS_STANDARD_INPUT + 2) {
        for (size_t i = 0; i < size; i++) qs_error_putc(bytes[i]);
        return qs_succeed(1);
    }
    if (!is_output && (qs_is_standard(target) || file->mode_letter == 'r'))
        return qs_fail_with(QS_NOT_OPEN_FOR_THAT);
    if (!is_output && file->failure) return qs_fail_with(file->failure);
    if (!is_output && file->start < file->end) {
        if (qs_seek(file->descriptor, (int64_t)file->start - file->end, 1) < 0)
            return qs_fail_with(QS_CANNOT_SEEK);
        file->start = file->end;
    }
    unsigned char *buffer = is_output ? qs_output : qs_bytes(file->buffer);
    unsigned *used = is_output ? &qs_output_count : &file->unwritten;
    for (size_t part; size; bytes += part, size -= part, *used += (unsigned)part) {
        if (*used == QS_BUFFER_BYTES && !qs_os_flush(target)) return 0;
        part = QS_BUFFER_BYTES - *used < size ? QS_BUFFER_BYTES - *used : size;
        memcpy(buffer + *used, bytes, part);
    }
    return qs_succeed(1);
}

#define qs_os_write_bytes(file, from, count) qs_write_to(file, qs_bytes(from), qs_count(count))

static inline word qs_os_write_byte(word target, word value) {
    struct qs_file *file = qs_file_at(target);
    if (target == QS_STANDARD_INPUT + 1) return qs_putc(value), qs_succeed(1);
    if (qs_is_standard(target) || !file->unwritten || file->unwritten == QS_BUFFER_BYTES) {
        unsigned char byte = (unsigned char)value;
        return qs_write_to(target, &byte, 1);
    }
    qs_bytes(file->buffer)[file->unwritten++] = (unsigned char)value;
    return qs_succeed(1);
}

static word qs_os_seek(word target, word offset) {
    struct qs_file *file = qs_file_at(target);
    if (qs_is_standard(target) || qs_less(offset, 0)) return qs_fail_with(QS_CANNOT_SEEK);
    if (!qs_flush_file(file)) return 0;
    if (qs_seek(file->descriptor, (int64_t)offset, 0) < 0) return qs_fail_with(QS_CANNOT_SEEK);
    file->start = file->end;
    return 1;
}

static word qs_os_kind(word path) {
    word size;
    int kind = qs_examine(qs_path(path), &size);
    return qs_outcome(kind) ? (word)kind : 0;
}

static word qs_os_size(word path) {
    word size = 0;
    int kind = qs_examine(qs_path(path), &size);
    if (kind == QS_FOLDER) return qs_file_failure(EISDIR), (word)-1;
    return qs_outcome(kind) ? size : (word)-1;
}

#define qs_os_remove_file(path) qs_outcome(qs_remove(qs_path(path), 0))
#define qs_os_remove_folder(path) qs_outcome(qs_remove(qs_path(path), 1))
#define qs_os_rename(from, to) qs_outcome(qs_rename(qs_path(from), qs_path(to)))
#define qs_os_make_folder(path) qs_outcome(qs_make_folder(qs_path(path)))

#ifdef QS_LIBRARY
/* Flushes the files when a call of the library returns. A write that fails here is reported
 * later, by `close-file`. */
static void qs_flush_quietly(int also_close) {
    word error = qs_last_file_error;
    for (word open = qs_collector.open_files; open; open = qs_file_at(open)->next) {
        qs_flush_file(qs_file_at(open));
        if (also_close) qs_close(qs_file_at(open)->descriptor);
    }
    qs_last_file_error = error;
}
#endif

#define qs_names qs_collector.scratch

static void qs_add_name(const char *name, size_t length) {
    if (length > 2 || memcmp(name, "..", length) != 0) {
        word copy = qs_copy_string(name, length);
        qs_names = qs_cons_block(copy, qs_names, 1);
    }
}

static word qs_os_list_folder(word path) {
    word is_listed = qs_outcome(qs_list_folder(qs_path(path))), names = qs_take(qs_names);
    (void)qs_keep(path);
    return is_listed ? names : 0;
}

static word qs_os_environment(word name) {
    const char *text = qs_path(name);
    return *text && !strchr(text, '=') ? qs_environment(text) : 0;
}
