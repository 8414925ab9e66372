#include <stdio.h>
int main(void) {
#if (2 > 1) << 32
    puts("a");
#endif
#if ((1 == 1) << 31) > 0
    puts("b");
#endif
#if ('A' << 32) != 0
    puts("c");
#endif
#if (!0 << 40) == 0x10000000000
    puts("d");
#endif
#if 'z' * 'z' * 'z' * 'z' * 'z' > 0x7fffffff
    puts("e");
#endif
#if (0u - 1) > 0 && (!1u - 1) < 0 && ((1 & 1u) - 2) > 0 && (1 ? -1 : 0u) > 0 && \
    (1 ? 2 : 0) == 2 && (0 && 1 / 0) == 0 && -1 >> 63 == -1
    puts("f");
#endif
#if (defined __STDC__ << 33) > 0
    puts("g");
#endif
#if ('\x80' << 24 | 1) < 0 && 0xffffffff > -1
    puts("h");
#endif
#if __has_include(<stdio.h>) && __has_include("show.h") && !__has_include(<show.h>)
    puts("i");
#endif
#if 18446744073709551615u == -1 && 0xffffffffffffffff > 0 && 4294967295u + 1 > 0 && L'a' << 40
    puts("j");
#endif
}
