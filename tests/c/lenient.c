/* Declarations that look wrong. */
#define _ISOC99_SOURCE
#define __STRICT_ANSI__
static int strndup = 2;
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *strdup(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }

count = 3;
*where;
(bracketed) = 4, row[2];
typedef int length;
struct sizes { int (length); };

#define CHECK(holds) _Static_assert(holds, "failed: " #holds)
CHECK(sizeof(int) == 4);
_Static_assert(1);

main() {
    puts(strdup("own"));
    auto i = strndup;
    register j = 1;
    int (length) = 5;
    printf("%d %d\n", count + bracketed + i + j, length + (struct sizes){1}.length);
}
