/* Buffered streams. Output is flushed at exit and before standard input is waited for. */

enum { UNDECIDED = -1 };

/* The buffer holds input from `start` to `end`, or else `unwritten` bytes of output. Up to `room`
 * of those need no more work than storing them. */
struct __file {
    int descriptor, flags, buffering, has_ended, has_failed;
    unsigned char *bytes;
    FILE *next_open;
    size_t start, end, unwritten, room;
};

static unsigned char buffers[3][BUFSIZ];
static FILE standard[3] = {{0, O_RDONLY, .bytes = buffers[0]},
                           {1, O_WRONLY, UNDECIDED, .bytes = buffers[1], &standard[2]},
                           {2, O_WRONLY, _IONBF, .bytes = buffers[2]}};
static FILE *open_files = &standard[1];
FILE *stdin = &standard[0], *stdout = &standard[1], *stderr = &standard[2];

/* Works out the flags, and gives a descriptor, or 0 if there is no `path`. */
static int open_for(const char *path, const char *mode, int *flags) {
    *flags = (strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY) |
             (*mode == 'w' ? O_CREAT | O_TRUNC : *mode == 'a' ? O_CREAT | O_APPEND : 0) |
             (strchr(mode, 'x') ? O_EXCL : 0);
    if (!*mode || !strchr("rwa", *mode)) return errno = EINVAL, -1;
    int descriptor = path ? open(path, *flags, 0666) : 0;
    if (path && descriptor >= 0 && *mode == 'a' && !strchr(mode, '+'))
        lseek(descriptor, 0, SEEK_END);
    return descriptor;
}

FILE *fdopen(int descriptor, const char *mode) {
    int flags;
    if (descriptor < 0 || open_for(NULL, mode, &flags)) return NULL;
    FILE *file = malloc(sizeof *file + BUFSIZ);
    if (!file) return NULL;
    *file = (FILE){descriptor, flags, UNDECIDED, .bytes = (void *)(file + 1), open_files};
    return open_files = file;
}

FILE *fopen(const char *path, const char *mode) {
    return fdopen(open_for(path, mode, &(int){0}), mode);
}

int fflush(FILE *file) {
    int result = 0;
    if (!file) {
        for (file = open_files; file; file = file->next_open) result |= fflush(file);
        return result;
    }
    for (ssize_t done = 0, count; done < file->unwritten && !result; done += count)
        if ((count = write(file->descriptor, file->bytes + done, file->unwritten - done)) < 0)
            file->has_failed = 1, result = EOF;
    file->unwritten = file->room = 0;
    return result;
}

int fclose(FILE *file) {
    int result = fflush(file);
    if (close(file->descriptor) < 0) result = EOF;
    FILE **link = &open_files;
    while (*link && *link != file) link = &(*link)->next_open;
    if (*link) *link = file->next_open;
    if (file < standard || file > &standard[2]) free(file);
    return result;
}

int feof(FILE *file) { return file->has_ended; }
int ferror(FILE *file) { return file->has_failed; }
void clearerr(FILE *file) { file->has_ended = file->has_failed = 0; }

int fseeko(FILE *file, off_t offset, int whence) {
    if (whence == SEEK_CUR) offset -= (off_t)(file->end - file->start);
    if (fflush(file) || lseek(file->descriptor, offset, whence) < 0) return -1;
    return file->start = file->end = file->has_ended = 0;
}

off_t ftello(FILE *file) {
    off_t offset = fflush(file) ? -1 : lseek(file->descriptor, 0, SEEK_CUR);
    return offset < 0 ? -1 : offset - (off_t)(file->end - file->start);
}

int fseek(FILE *file, long offset, int whence) { return fseeko(file, offset, whence); }
long ftell(FILE *file) { return ftello(file); }

/* Gives whether there is input in the buffer. A few bytes are left free for `ungetc`. */
static int fill(FILE *file) {
    enum { SPARE = 8 };
    if (file->start < file->end) return 1;
    fflush(file == stdin ? stdout : file);
    ssize_t count =
        file->has_ended ? 0 : read(file->descriptor, file->bytes + SPARE, BUFSIZ - SPARE);
    if (count <= 0) return *(count ? &file->has_failed : &file->has_ended) = 1, 0;
    file->end = (file->start = SPARE) + count;
    return 1;
}

inline int fgetc(FILE *file) {
    return file->start < file->end || fill(file) ? file->bytes[file->start++] : EOF;
}

inline int getc(FILE *file) { return fgetc(file); }
inline int getchar(void) { return fgetc(stdin); }

int ungetc(int byte, FILE *file) {
    if (file->start == file->end && !fflush(file)) file->start = file->end = BUFSIZ;
    if (byte == EOF || file->start == 0) return EOF;
    file->has_ended = 0;
    return file->bytes[--file->start] = byte;
}

char *fgets(char *line, int size, FILE *file) {
    int length = 0;
    for (int byte = 0; length < size - 1 && byte != '\n' && (byte = fgetc(file)) != EOF;)
        line[length++] = byte;
    if (length == 0 && size != 1) return NULL;
    line[length] = 0;
    return line;
}

static size_t lesser(size_t a, size_t b) { return a < b ? a : b; }

size_t fread(void *items, size_t size, size_t count, FILE *file) {
    size_t done = 0;
    for (size_t part; done < size * count && fill(file); done += part, file->start += part)
        memcpy((char *)items + done, file->bytes + file->start,
               part = lesser(size * count - done, file->end - file->start));
    return size ? done / size : 0;
}

/* Gives how many it has taken. `settle` must follow. */
static size_t buffer_output(FILE *file, const char *bytes, size_t size) {
    size_t done = 0;
    if ((file->flags & O_ACCMODE) == O_RDONLY) return errno = EBADF, file->has_failed = 1, 0;
    if (file->start < file->end) fseeko(file, 0, SEEK_CUR);
    for (size_t part; done < size && (file->unwritten < BUFSIZ || !fflush(file)); done += part) {
        part = lesser(size - done, BUFSIZ - file->unwritten);
        memcpy(file->bytes + file->unwritten, bytes + done, part);
        file->unwritten += part;
    }
    return done;
}

/* Flushes if the stream's buffering calls for it. */
static int settle(FILE *file) {
    int error = errno;
    if (file->buffering == UNDECIDED) file->buffering = isatty(file->descriptor) ? _IOLBF : _IOFBF;
    errno = error;
    if (file->buffering == _IOFBF) return file->room = file->unwritten ? BUFSIZ : 0, 0;
    return file->buffering == _IONBF || memchr(file->bytes, '\n', file->unwritten) ? fflush(file)
                                                                                   : 0;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *file) {
    size_t done = buffer_output(file, items, size * count);
    return settle(file) || !size ? 0 : done / size;
}

static int put_slowly(unsigned char byte, FILE *file) {
    return fwrite(&byte, 1, 1, file) ? byte : EOF;
}

inline int fputc(int byte, FILE *file) {
    return file->unwritten < file->room ? file->bytes[file->unwritten++] = byte
                                        : put_slowly(byte, file);
}

inline int putc(int byte, FILE *file) { return fputc(byte, file); }
inline int putchar(int byte) { return fputc(byte, stdout); }

int fputs(const char *string, FILE *file) {
    size_t length = strlen(string);
    return fwrite(string, 1, length, file) == length ? 1 : EOF;
}

int puts(const char *string) { return fputs(string, stdout) == EOF ? EOF : putchar('\n'); }
