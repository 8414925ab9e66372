/* The C library. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include "show.h"

static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void farewell(void) { puts("farewell"); }

int main(int count, char **arguments) {
    atexit(farewell);
    assert(count == 1 && !arguments[1]);
    printf("[%d|%5d|%-5d|%05d|%+d|% d|%.3d|%8.3d|%.0d|%*d|%-*d]\n", -1, 42, 42, -42, 1, 1, 7, -7, 0, -4, 1, 3, 2);
    printf("[%u|%x|%#X|%#o|%#x|%hhd|%hu|%ld|%zu|%lld|%" PRIx64 "]\n", -1, 255, 255, 8, 0, 200, -1, LONG_MIN, sizeof(int), LLONG_MIN, UINT64_MAX);
    printf("[%s|%6s|%-6s|%.2s|%.*s|%c|%3c|%%|%p]\n", "a", "right", "left", "cut", 1, "xy", 'c', 'd', (void *)16);
    char text[32];
    int so_far;
    printf("abc%n\n", &so_far);
    SHOW(so_far bitand compl 0);
    SHOW(snprintf(text, 4, "%d", 123456));
    TEXT(text);
    SHOW(sprintf(text, "%s-%d", "ab", 1) + snprintf(NULL, 0, "four"));
    TEXT(strncat(strcat(strcpy(text, "one "), "two "), "three", 3));
    TEXT(strchr(text, 't'));
    TEXT(strrchr(text, 't'));
    TEXT(strstr(text, "o t"));
    TEXT(strpbrk(text, "wx"));
    SHOW(!strstr(text, "none") + !strchr(text, 'z') + !*strchr(text, 0) + strspn(text, "eno") + strcspn(text, "w"));
    SHOW((strcmp("a", "b") < 0) + (strcmp("\xff", "b") > 0) + !strncmp("abc", "abd", 2) + (memcmp("ab", "aa", 2) > 0));
    memmove(text + 1, text, 6);
    TEXT((char *)memset(memchr(text, 'n', 9), '-', 2));
    SHOW(strncpy(text, "z", 3)[2] + strlen(text));
    for (char *copy = strdup(",a,,b;c"), *token = strtok(copy, ",;"); token; token = strtok(NULL, ",;")) puts(token);
    char *end;
    SHOW(strtol(" -0x1fg", &end, 0));
    TEXT(end);
    SHOW(atoi("12ab") + strtoul("777", NULL, 8) + atoll("5000000000") + abs(-3) + llabs(-4));
    bool clamped = strtol("99999999999", NULL, 10) == LONG_MAX;
    SHOW(clamped && errno == ERANGE);
    int classes = 0;
    for (int c = -1; c < 256; c++)
        classes += !!isalnum(c) + !!ispunct(c) * 3 + !!isspace(c) * 5 + !!isxdigit(c) * 7 + !!iscntrl(c) * 11 + toupper(c) - tolower(c);
    SHOW(classes);
    int *items = NULL, wanted = 37;
    for (int i = 0; i < 5000; i++) (items = realloc(items, (i + 1) * sizeof *items))[i] = i * 7919 % 5000;
    qsort(items, 5000, sizeof *items, by_value);
    SHOW(items[0] + items[4999] + ((int *)bsearch(&wanted, items, 5000, sizeof *items, by_value) - items));
    free(items);
    for (int i = 0; i < 20000; i++) {
        char *block = calloc(1, 300000 + i);
        assert(block && !block[i]);
        block[i + 1] = 1;
        free(block);
        if (i == 200) i = 19000;
    }
    volatile size_t too_much = SIZE_MAX;
    SHOW(!malloc(too_much) + !calloc(too_much / 2, 4));
    ungetc(getchar() + 1, stdin);
    while (fgets(text, 8, stdin)) fprintf(stdout, "<%s>", text);
    SHOW(feof(stdin) && getchar() == EOF);
    fwrite("bytes\n", 2, 3, stdout);
    exit(3);
}
