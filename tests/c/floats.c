/* Each value is worked out twice: as a constant, and when the program runs. */
#include <stdio.h>
#include <string.h>

static void show(double value) {
    unsigned long long bits;
    memcpy(&bits, &value, sizeof bits);
    value != value ? printf("nan ") : printf("%llx ", bits);
}

#define BOTH(type, a, operator, b) do {                         \
    static const type constant = (type)(a) operator (type)(b);  \
    volatile type left = a, right = b;                          \
    show(constant), show(left operator right);                  \
} while (0)
#define ALL(type, a, b) \
    BOTH(type, a, +, b); BOTH(type, a, -, b); BOTH(type, a, *, b); BOTH(type, a, /, b); \
    BOTH(type, a, <, b); BOTH(type, a, ==, b); BOTH(type, a, !=, b); BOTH(type, a, >=, b); puts("")

static double old(x, y) float x; double y; { return x - y; }
static inline float half(float x) { return x / 2; }

int main(void) {
    static const double literals[] = {
        0.1, .5e1, 1e23, 5e-324, 2.4703282292062327e-324, 2.4703282292062328e-324, 0x1.8p1, 0x.1P-1070,
        2.2250738585072011e-308, 1.7976931348623158e308, 1e999, 9007199254740993.0, 0.1f, 1e-45F,
        16777217.0f, 0e999999999999999999999, 1e-999999999999999999999, -0.0, 18446744073709551615uLL, 09.5};
    for (size_t i = 0; i < sizeof literals / sizeof *literals; i++) show(literals[i]);
    puts("");
    ALL(double, 0.1, 0.2); ALL(float, 0.1, -3); ALL(double, 1e308, 1e308); ALL(double, -0.0, 0);
    ALL(double, 1e999, -1e999); ALL(double, 5e-324, 2); ALL(float, 16777216, 1); ALL(double, 3, 1e-300);
    struct { char c; float f; double d; } s = {1}, t = {.d = 2.5f, .f = 7};
    float f = 1.5;
    int n = 7;
    f++, f *= 3, n /= 1.5, s.d -= t.d, s.f = n ? 1 : 2.5;
    show(f), show(n), show(-s.d), show(s.f), show(old(2.5, 1.0)), show(half(f) + half(3)), show(-(f - f));
    printf("\n%d %d %u %lld %d %d %d\n", (int)-f, (unsigned char)(f * 20), (unsigned)(f * 5e8),
           (long long)(f * -1e15), (_Bool)(f / 100), !f + (0.25 && f), (int)sizeof s + (int)sizeof(1.f + 1LL));
    return (int)2.9;
}
