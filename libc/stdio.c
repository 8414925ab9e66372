/* Buffered streams. Output is flushed at exit and before standard input is waited for. */

struct __file {
    int descriptor, is_output;
    FILE *next_open;
    int has_ended, has_failed;
    size_t start, end;
    unsigned char bytes[BUFSIZ];
};

static FILE standard_input, standard_error = {2, 1}, standard_output = {1, 1, &standard_error};
static FILE *open_files = &standard_output;
FILE *stdin = &standard_input, *stdout = &standard_output, *stderr = &standard_error;

FILE *fopen(const char *path, const char *mode) {
    if (!*mode || !strchr("rwa", *mode) || strchr(mode, '+')) return errno = EINVAL, NULL;
    FILE *file = calloc(1, sizeof *file);
    if (!file || (file->descriptor = __open(path, *mode)) < 0) return free(file), NULL;
    file->is_output = *mode != 'r';
    file->next_open = open_files;
    return open_files = file;
}

int fflush(FILE *file) {
    int result = 0;
    if (!file) {
        for (file = open_files; file; file = file->next_open) result |= fflush(file);
    } else if (file->is_output) {
        if (!__write_all(file->descriptor, file->bytes, file->end)) file->has_failed = result = EOF;
        file->end = 0;
    }
    return result;
}

int fclose(FILE *file) {
    int result = fflush(file);
    if (__close(file->descriptor) < 0) result = EOF;
    FILE **link = &open_files;
    while (*link && *link != file) link = &(*link)->next_open;
    if (*link) *link = file->next_open;
    if (file != &standard_input && file != &standard_output && file != &standard_error) free(file);
    return result;
}

int feof(FILE *file) { return file->has_ended; }
void clearerr(FILE *file) { file->has_ended = file->has_failed = 0; }
int ferror(FILE *file) { return file->has_failed != 0; }

int fgetc(FILE *file) {
    if (file->start == file->end) {
        if (file == stdin) fflush(stdout);
        /* One byte is left free for `ungetc`. */
        int count = file->has_ended ? 0 : __read(file->descriptor, file->bytes + 1, BUFSIZ - 1);
        if (count <= 0) return *(count ? &file->has_failed : &file->has_ended) = 1, EOF;
        file->start = 1;
        file->end = 1 + count;
    }
    return file->bytes[file->start++];
}

int getc(FILE *file) { return fgetc(file); }
int getchar(void) { return fgetc(stdin); }

int ungetc(int byte, FILE *file) {
    if (file->end == 0) file->start = file->end = 1;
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

size_t fread(void *items, size_t size, size_t count, FILE *file) {
    size_t done = 0;
    for (int byte; done < size * count && (byte = fgetc(file)) != EOF;)
        ((char *)items)[done++] = byte;
    return size ? done / size : 0;
}

int fputc(int byte, FILE *file) {
    if (!file->is_output) return file->has_failed = EOF;
    file->bytes[file->end++] = byte;
    return (file->end == BUFSIZ || file == stderr) && fflush(file) ? EOF : byte & 255;
}

int putc(int byte, FILE *file) { return fputc(byte, file); }
int putchar(int byte) { return fputc(byte, stdout); }

size_t fwrite(const void *items, size_t size, size_t count, FILE *file) {
    size_t done = 0;
    while (done < size * count && fputc(((const char *)items)[done], file) != EOF) done++;
    return size ? done / size : 0;
}

int fputs(const char *string, FILE *file) {
    size_t length = strlen(string);
    return fwrite(string, 1, length, file) == length ? 1 : EOF;
}

int puts(const char *string) { return fputs(string, stdout) == EOF ? EOF : putchar('\n'); }
