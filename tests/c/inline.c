/* Inlined calls, folded constants and loops of `goto` must mean what they did. */
#include <stdio.h>

static int calls;
static int next(void) { return ++calls; }

static inline int twice(int x) { return x + x; }
static inline int second(int a, int b) { return b; }
static inline int difference(int a, int b) { return a - b; }
static inline int bumped(int x) { x = 5; return x++ + 1; }
static inline int before_and_after(int x) { int old = x; x = 7; return old * 10 + x; }
static inline signed char narrowed(unsigned char x) { return x + 1; }
static inline _Bool truth(long long x) { return x; }
static inline long long less(long long a, long long b) { return a < b; }
static inline int quotient(int a, int b) { return b ? a / b : -1; }
static inline int unguarded(int a, int b) { if (calls > 1000) return a / b; return a; }
static inline int counter(void) { static int count; return ++count; }
static inline int changes_global(int x) { calls += 100; return x; }
static inline int changes_pointee(int x, int *p) { *p = 0; return x; }
static inline int by_address(int x) { int *p = &x; return ++*p; }
static inline int leaves_early(int x) { ({ if (x) return 1; }); return 2; }
static inline int applied(int (*f)(int), int x) { return f(f(x)); }
static inline void store(int *p, int x) { if (!p) return; *p = x; }
static inline void forward(int *p) { return store(p, 9); }

static inline int sign(long long x) {
    if (x < 0) return -1;
    if (x > 0) return 1;
    return 0;
}

static inline int set_late(int n) {
    int sum = 0, step;
    for (int i = 0; i < 4; i++) {
        if (i) sum += step * twice(i + n);
        step = 3;
    }
    return sum;
}

static inline int chosen(int x) {
    switch (x) {
    case 0: return 10;
    case 1: x += 5; break;
    default: goto out;
    }
    x *= 2;
out:
    return x;
}

static inline int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static inline int is_odd(int n);
static inline int is_even(int n) { return n ? is_odd(n - 1) : 1; }
static inline int is_odd(int n) { return n ? is_even(n - 1) : 0; }

static inline int gcd(int a, int b) {
again:
    if (a > b) return gcd(b, a);
    if (a) { b -= a; goto again; }
    return b;
}

static void inlining(void) {
    int x = 3, y = 4;
    printf("%d", twice(next()));
    printf(" %d", second(next(), 8));
    printf(" %d\n", calls);
    printf("%d\n", difference(difference(x + 9, y + 1), difference(x * 2, twice(y - 3))));
    printf("%d %d %d\n", bumped(x), before_and_after(x), x);
    printf("%d %d %d %d\n", narrowed(383), narrowed(x + 380), truth(1LL << 40), truth(x - 3));
    printf("%d %d\n", less(-x, y) ? 1 : 2, !less(y + 1, x));
    printf("%d %d %d\n", quotient(7, 0), quotient(-7, 2), unguarded(6, 0));
    counter();
    printf("%d %d\n", counter(), changes_global(calls));
    printf("%d %d\n", changes_pointee(y, &y), by_address(x));
    printf("%d %d %d\n", leaves_early(x), leaves_early(y), applied(twice, x));
    store(0, 1);
    forward(&y);
    printf("%d %d\n", y, 100 + sign(-x) * 10 + sign(y) + sign(0));
    printf("%d %d\n", set_late(1), set_late(x));
    printf("%d %d %d %d\n", chosen(0), chosen(1), chosen(x - 2), chosen(x));
    printf("%d %d %d %d\n", fibonacci(10), fibonacci(y), is_even(y), gcd(y * 4, 24));
}

static struct { int first; short rest[4]; } table[3] = {{1, {2, 3}}, {4, {5, 6}}, {7, {8, 9}}};

static void folding(long long big) {
    const int two = 2;
    short *end = &table[two].rest[two];
    printf("%d %d %d\n", end[-1], (end - 2)[1], *(short *)((char *)&table[1] + 6));
    printf("%d %d %d\n", (int)big != 0, (char)(big + 256) == 0, (long long)(unsigned)big == 0);
    printf("%d %d %u %lld\n", (unsigned char)-1 >> two, -9 % two, -1u / two, -1LL * 0xffffffffu);
    if (two - 2) inside: printf("entered\n");
    if (big++ == 1LL << 32) goto inside;
}

static int jumping(int n) {
    int sum = 0, i = 0, j;
    if (n & 1) {
    outer:
        j = 0;
        if (i & 1) {
        inner:
            sum += i * j;
            if (j == 5) goto outer_step;
            if (++j < n) goto inner;
        } else {
            sum++;
        }
    outer_step:
        if (++i < n) goto outer;
    }
    if (n & 2) goto middle;
top:
    sum += 3;
middle:
    if (sum % 7) goto top;
first:
    sum += 2;
overlapping:
    if (++sum % 5 == 0) goto first;
    if (sum % 4) goto overlapping;
    return sum;
}

int main(void) {
    inlining();
    folding(1LL << 32);
    for (int n = 0; n < 9; n++) printf("%d ", jumping(n));
    printf("\n");
    return 0;
}
