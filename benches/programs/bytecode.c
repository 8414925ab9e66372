#include <stdio.h>

unsigned char code[] = {1, 0, 4, 1, 6, 28, 8, 0, 1, 0, 5, 2, 6, 22, 1, 0, 3, 3, 4, 255, 7, 24, 9, 2, 2, 0, 7, 0, 0, 0};
static long execute(long b, long steps) {
    for (long pc = 0, a = 0;;) {
        long op = code[pc], k = code[pc + 1];
        pc += 2;
        switch (op) {
        case 1: a = b; break;
        case 2: b = a; break;
        case 3: a *= k; break;
        case 4: a -= k > 127 ? k - 256 : k; break;
        case 5: a %= k; break;
        case 6: pc = a ? pc : k; break;
        case 7: pc = k; break;
        case 8: steps++; break;
        case 9: a = b / k; break;
        default: return steps;
        }
    }
}

int main(void) {
    long n, total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    while (n--)
        for (long start = 2; start <= 1000; start++) total = execute(start, total);
    return printf("%ld\n", total) < 0;
}
