/* Streams. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

typedef struct __file FILE;
typedef __INT64_TYPE__ fpos_t;
extern FILE *stdin, *stdout, *stderr;

#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
enum { _IOFBF, _IOLBF, _IONBF };

FILE *fopen(const char *path, const char *mode), *fdopen(int descriptor, const char *mode);
FILE *freopen(const char *path, const char *mode, FILE *file), *tmpfile(void);
int fclose(FILE *file), fflush(FILE *file), feof(FILE *file), ferror(FILE *file),
    fileno(FILE *file);
int setvbuf(FILE *file, char *buffer, int buffering, size_t size);
void setbuf(FILE *file, char *buffer), clearerr(FILE *file), rewind(FILE *file);
int fseek(FILE *file, long offset, int whence), fseeko(FILE *file, fpos_t offset, int whence);
int fgetpos(FILE *file, fpos_t *offset), fsetpos(FILE *file, const fpos_t *offset);
long ftell(FILE *file);
fpos_t ftello(FILE *file);
int remove(const char *path), rename(const char *from, const char *to);
char *tmpnam(char *path);
void perror(const char *what);

int fgetc(FILE *file), getc(FILE *file), getchar(void), ungetc(int byte, FILE *file);
char *fgets(char *line, int size, FILE *file);
ptrdiff_t getline(char **line, size_t *room, FILE *file);
size_t fread(void *items, size_t size, size_t count, FILE *file);
int scanf(const char *format, ...), fscanf(FILE *file, const char *format, ...);
int sscanf(const char *text, const char *format, ...),
    vscanf(const char *format, va_list arguments);
int vfscanf(FILE *file, const char *format, va_list arguments);
int vsscanf(const char *text, const char *format, va_list arguments);

int fputc(int byte, FILE *file), putc(int byte, FILE *file), putchar(int byte);
int fputs(const char *string, FILE *file), puts(const char *string);
size_t fwrite(const void *items, size_t size, size_t count, FILE *file);
int printf(const char *format, ...), fprintf(FILE *file, const char *format, ...);
int sprintf(char *to, const char *format, ...);
int snprintf(char *to, size_t size, const char *format, ...);
int vprintf(const char *format, va_list arguments);
int vfprintf(FILE *file, const char *format, va_list arguments);
int vsprintf(char *to, const char *format, va_list arguments);
int vsnprintf(char *to, size_t size, const char *format, va_list arguments);

/* There is only one thread. */
#define getchar_unlocked getchar
#define putchar_unlocked putchar
#define getc_unlocked getc
#define putc_unlocked putc
