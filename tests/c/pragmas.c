/* Pragmas, and directives in odd places. */
#include <stdio.h>

#include "headers/once.h"
#include "./headers/../headers/once.h"

#define X 1
#define PRAGMA(text) _Pragma(#text)
#define DROP(tokens)
_Pragma("push_macro(\"X\")")
#undef X
#define X 2
DROP(PRAGMA(pop_macro("X")))
int two = X;
PRAGMA(pop_macro("X"))

#define SUM(a, b) a + b

int main(void) {
    printf("%d %d\n", X, two);
    printf("%d\n", SUM(
#if X > 1
        100), (
#elif SUM(X, 0)
#define Y 20
        Y,
#else
        ,,,
#endif
        3));
    int first = __COUNTER__;
    printf("%d %d\n", first, __COUNTER__);
}
