/* Declarations that look wrong. */
#include <stdio.h>

count = 3;
*where;
(bracketed) = 4, row[2];
typedef int length;
struct sizes { int (length); };

#define CHECK(holds) _Static_assert(holds, "failed: " #holds)
CHECK(sizeof(int) == 4);
_Static_assert(1);

main() {
    auto i = 2;
    register j = 1;
    int (length) = 5;
    printf("%d %d\n", count + bracketed + i + j, length + (struct sizes){1}.length);
}
