/* The limits and formats of the types. */
#include <float.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>

#define SHOW(type, NAME, FORMAT)                                                             \
    printf("%d %" PRId##FORMAT " %" PRIi##FORMAT " %" PRIo##FORMAT " %" PRIX##FORMAT "\n", \
           (int)sizeof(type), INT##NAME##_MIN, INT##NAME##_MAX, UINT##NAME##_MAX, UINT##NAME##_MAX)
#define SHOW_ALL(bits)                               \
    SHOW(int##bits##_t, bits, bits),                 \
    SHOW(int_least##bits##_t, _LEAST##bits, LEAST##bits), \
    SHOW(int_fast##bits##_t, _FAST##bits, FAST##bits)

int main(void) {
    SHOW_ALL(8), SHOW_ALL(16), SHOW_ALL(32), SHOW_ALL(64);
    SHOW(intptr_t, PTR, PTR), SHOW(intmax_t, MAX, MAX);
    printf("%zu %td %d %d\n", SIZE_MAX, PTRDIFF_MIN, (int)sizeof UINT64_C(1), SIZE_MAX > 0);
    printf("%d %d %d\n", FLT_MAX * 2 > DBL_MAX, 1 + DBL_EPSILON / 2 == 1, 1 + LDBL_EPSILON > 1);
    printf("%d %d %d\n", (int)sizeof(long double), (int)_Alignof(long long), (int)sizeof(wchar_t));
}
