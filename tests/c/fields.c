/* Bit-fields. */
#include <stdio.h>

enum colour { RED, BLUE = 3 };

struct flags {
    unsigned low : 3;
    int middle : 5, : 2, high : 23;
    _Bool is_set : 1;
    enum colour colour : 2;
    char : 0;
    unsigned char small : 7;
    long long wide : 40;
    unsigned whole : 32;
    short after;
} fixed = {9, -3, {70000}, 5, BLUE, .wide = -2, 0xffffffff, 7, .low = 2};

union overlay { int narrow : 3; unsigned char byte; };
struct gap { char a; int : 0; char b; int : 9; };

static void show(struct flags f) {
    printf("%d %d %d %d %d %d %lld %u %d\n", f.low, f.middle, f.high, f.is_set, f.colour, f.small,
           (long long)f.wide, f.whole, f.after);
}

static void dump(const void *start, int size) {
    for (int i = 0; i < size; i++) printf("%02x", ((const unsigned char *)start)[i]);
    puts("");
}

static struct flags *next(int *calls) { return ++*calls, &fixed; }

int main(void) {
    int calls = 0, seven = 7;
    struct flags local = {seven, seven * 3, .is_set = 0.5, .wide = 1LL << 39};
    show(fixed), show(local), dump(&fixed, sizeof fixed);
    printf("%d %d ", (int)sizeof(struct gap), (int)_Alignof(struct gap));
    printf("%d %d\n", local.low - 8 < 0, local.whole - 8 < 0);
    printf("%d ", local.middle = local.low = 30);
    printf("%d ", local.low++);
    printf("%d ", local.low++);
    printf("%d ", --local.low);
    printf("%d\n", local.is_set += 2);
    next(&calls)->middle *= 7, next(&calls)->wide >>= 1, next(&calls)->small--;
    show(fixed), show(local);
    union overlay both = {-1};
    printf("%d %d\n", calls, both.byte & 7);
}
