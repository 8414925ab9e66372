/* Streams. A stream is for reading or for writing, not both. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

typedef struct __file FILE;
extern FILE *stdin, *stdout, *stderr;

#define EOF (-1)
#define BUFSIZ 4096

FILE *fopen(const char *path, const char *mode);
int fclose(FILE *file), fflush(FILE *file), feof(FILE *file), ferror(FILE *file);
void clearerr(FILE *file);

int fgetc(FILE *file), getc(FILE *file), getchar(void), ungetc(int byte, FILE *file);
char *fgets(char *line, int size, FILE *file);
size_t fread(void *items, size_t size, size_t count, FILE *file);

int fputc(int byte, FILE *file), putc(int byte, FILE *file), putchar(int byte);
int fputs(const char *string, FILE *file), puts(const char *string);
size_t fwrite(const void *items, size_t size, size_t count, FILE *file);

int printf(const char *format, ...);
int fprintf(FILE *file, const char *format, ...);
int sprintf(char *to, const char *format, ...);
int snprintf(char *to, size_t size, const char *format, ...);
int vprintf(const char *format, va_list arguments);
int vfprintf(FILE *file, const char *format, va_list arguments);
int vsprintf(char *to, const char *format, va_list arguments);
int vsnprintf(char *to, size_t size, const char *format, va_list arguments);
