/* The less common parts of <stdio.h>, <stdlib.h> and <string.h>, and <locale.h>. */

#include <inttypes.h>
#include <locale.h>
#include <utime.h>

int fileno(FILE *file) { return file->descriptor; }
void rewind(FILE *file) { fseek(file, 0, SEEK_SET), clearerr(file); }
int fgetpos(FILE *file, fpos_t *offset) { return (*offset = ftello(file)) < 0 ? -1 : 0; }
int fsetpos(FILE *file, const fpos_t *offset) { return fseeko(file, *offset, SEEK_SET); }
void setbuf(FILE *file, char *buffer) { setvbuf(file, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }

int setvbuf(FILE *file, char *buffer, int buffering, size_t size) {
    return (unsigned)buffering > _IONBF ? -1 : (file->buffering = buffering, fflush(file));
}

FILE *freopen(const char *path, const char *mode, FILE *file) {
    fflush(file);
    if (!path) return file;
    close(file->descriptor);
    file->start = file->end = 0, clearerr(file);
    if (file != stderr) file->buffering = UNDECIDED;
    return (file->descriptor = open_for(path, mode, &file->flags)) < 0 ? NULL : file;
}

ssize_t getline(char **line, size_t *room, FILE *file) {
    size_t length = 0;
    for (int byte = 0; byte != '\n' && (byte = fgetc(file)) != EOF; (*line)[length] = 0) {
        if (!*line || length + 2 > *room) {
            char *larger = realloc(*line, 2 * length + 120);
            if (!larger) return -1;
            *line = larger, *room = 2 * length + 120;
        }
        (*line)[length++] = byte;
    }
    return length ?: -1;
}

int mkstemp(char *pattern) {
    size_t length = strlen(pattern);
    if (length < 6 || strcmp(pattern + length - 6, "XXXXXX")) return errno = EINVAL, -1;
    for (struct timespec now;;) {
        clock_gettime(CLOCK_REALTIME, &now);
        sprintf(pattern + length - 6, "%06lx", (now.tv_nsec ^ now.tv_nsec >> 12) & 0xffffff);
        int descriptor = open(pattern, O_RDWR | O_CREAT | O_EXCL, 0600);
        if (descriptor >= 0 || errno != EEXIST) return descriptor;
    }
}

/* Gives a descriptor for a new file, which is no longer at `path`. */
static int open_nameless(char *path) {
    int descriptor = mkstemp(strcpy(path, TEMPORARY_FOLDER "/tmpXXXXXX"));
    return descriptor < 0 || unlink(path), descriptor;
}

FILE *tmpfile(void) { return fdopen(open_nameless((char[L_tmpnam]){0}), "w+"); }

char *tmpnam(char *path) {
    static char own[L_tmpnam];
    int descriptor = open_nameless(path = path ?: own);
    return descriptor < 0 ? NULL : (close(descriptor), path);
}

int utime(const char *path, const struct utimbuf *times) {
    return utimes(path, times ? (struct timeval[]){{times->actime}, {times->modtime}} : NULL);
}

long sysconf(int name) { return name == _SC_PAGESIZE ? 4096 : (errno = EINVAL, -1); }
void _exit(int status) { _Exit(status); }
div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }
intmax_t imaxabs(intmax_t value) { return llabs(value); }
intmax_t strtoimax(const char *text, char **end, int radix) { return strtoll(text, end, radix); }
uintmax_t strtoumax(const char *text, char **end, int radix) { return strtoull(text, end, radix); }

char *strndup(const char *string, size_t most) {
    char *copy = calloc(strnlen(string, most) + 1, 1);
    return copy ? strncat(copy, string, most) : NULL;
}

int strncasecmp(const char *a, const char *b, size_t most) {
    for (; most > 1 && *a && tolower(*a) == tolower(*b); most--) a++, b++;
    return most ? tolower((unsigned char)*a) - tolower((unsigned char)*b) : 0;
}

int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, SIZE_MAX); }
int strcoll(const char *a, const char *b) { return strcmp(a, b); }
size_t strxfrm(char *to, const char *from, size_t size) { return snprintf(to, size, "%s", from); }

char *setlocale(int category, const char *name) {
    return !name || !*name || !strcmp(name, "C") || !strcmp(name, "POSIX") ? "C" : NULL;
}

struct lconv *localeconv(void) {
    static struct lconv plain = {".", "", ""};
    return &plain;
}
