/* Every operator on every pair of integer types, at run time and as a constant. */
#include <stdint.h>
#include "show.h"

static uint64_t hash;
#define MIX(e) (hash = hash * 1000003 + (uint64_t)(e) + sizeof(e) * 7 + ((e) * 0 - 1 < 0))

static const long long samples[] = {0, 1, -1, 2, -7, 127, 128, 255, 32768, -32769, 1000000, 0x80000001LL, -0x123456789aLL};
enum { COUNT = sizeof samples / sizeof *samples };

#define PAIR(A, B) { \
    static const long long folded[] = {(A)-77 / (B)5, (A)-77 % (B)-5, (A)-1 < (B)1, (A)300 >= (B)-300, \
        (A)-100 >> (B)3, (A)77 * (B)-3, ~(A)5 & (B)-3, (1 ? (A)-1 : (B)1), -(A)3 + !(B)256}; \
    for (int i = 0; i < 9; i++) MIX(folded[i]); \
    for (int i = 0; i < COUNT; i++) for (int j = 0; j < COUNT; j++) { \
        A a = (A)samples[i], c; B b = (B)samples[j]; \
        MIX(a + b); MIX(a - b); MIX(a * b); MIX(a & b); MIX(a | b); MIX(a ^ b); \
        MIX(a < b); MIX(a <= b); MIX(a > b); MIX(a >= b); MIX(a == b); MIX(a != b); \
        MIX(a && b); MIX(a || b); MIX(!a); MIX(~a); MIX(-a); MIX(+a); MIX(j & 1 ? a : b); \
        MIX(a << (b & 7)); MIX(a >> (b & 7)); \
        if (b && b != (B)-1) { MIX(a / b); MIX(a % b); c = a; c /= b; MIX(c); c = a; c %= b; MIX(c); } \
        c = b; MIX(c); c = a; c += b; MIX(c); c *= b; MIX(c); c -= b; c ^= 5; c >>= 1; MIX(c); \
        hash += c++; hash += ++c; hash += c--; hash += --c; \
    } \
    printf("%s, %s: %llx\n", #A, #B, (unsigned long long)hash); }

#define ROW(name, A) static void name(void) { PAIR(A, _Bool) PAIR(A, char) PAIR(A, unsigned char) PAIR(A, short) \
    PAIR(A, unsigned short) PAIR(A, int) PAIR(A, unsigned) PAIR(A, long) PAIR(A, long long) PAIR(A, unsigned long long) }
ROW(r0, _Bool) ROW(r1, signed char) ROW(r2, unsigned char) ROW(r3, short) ROW(r4, unsigned short)
ROW(r5, int) ROW(r6, unsigned long) ROW(r7, long long) ROW(r8, unsigned long long)

int main(void) {
    r0(), r1(), r2(), r3(), r4(), r5(), r6(), r7(), r8();
    SHOW(sizeof 2147483647 + sizeof 2147483648 * 10 + sizeof 0xffffffff * 100 + sizeof 1LLu * 1000);
    SHOW(-0x80000000 > 0);
    SHOW(-2147483648 > 0);
    SHOW(0777 + 0X1f + 0u + 0);
    SHOW(18446744073709551615u / 3);
    SHOW('a' + '\n' + '\377' + '\x41' + '\0' + '\'' + '"');
    SHOW('ab');
    SHOW(L'é' + sizeof L'a');
    SHOW(1 + 2 * 3 << 1 | 8 & 12 ^ 1 == 1 && 2 > 1 || 0);
    long unsigned int long mixed = -1;
    SHOW(mixed >> 60);
    return 0;
}
