/* Every statement, and jumps into and out of all of them. */
#include "show.h"

static int duff(int count) {
    int sum = 0, turns = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { sum += 1;
    case 3:      sum += 10;
    case 2:      sum += 100;
    case 1:      sum += 1000;
            } while (--turns > 0);
    }
    return sum;
}

static int classify(long long value) {
    switch (value) {
        int unreached;
    default: unreached = 1; return unreached;
    case -5: case 1LL << 40: return 2;
    case 7: if (0) { case 8: return 8; } else break;
    case 9: switch (value - 9) { case 0: break; default: return -1; } return 9;
    }
    return 0;
}

static int dense(unsigned char byte) {
    int result = 0;
    switch (byte) { case 250: result++; case 251: result++; break; case 253: result = 9; case 255: result *= 2; }
    switch (byte) ;
    switch (byte) default: result += 100;
    return result;
}

static int tangle(int n) {
    int trace = 0;
    if (n & 1) goto inside;
    if (n & 2) goto other;
top:
    for (; n > 0; n -= 3) {
        trace = trace * 3 + 1;
        if (n == 10) continue;
    inside:
        while (n % 5 == 0) {
            if (--n < 4) goto done;
        }
        if (n == 7) break;
    }
    if (trace % 2) {
        trace++;
    } else {
    other:
        trace += 5;
        if (--n > 0) goto top;
    }
done:
    return trace;
}

static int calls;
static int note(int value) { calls = calls * 10 + value; return value; }
static void nothing(int early) { if (early) return; calls++; return; }
static int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }

int main(void) {
    for (int i = 1; i < 7; i++) SHOW(duff(i));
    for (int i = -5; i < 11; i++) printf("%d%c", classify(i), i < 10 ? ' ' : '\n');
    for (int i = 248; i < 257; i++) printf("%d ", dense(i));
    SHOW(classify(1LL << 40));
    for (int i = 0; i < 24; i++) printf("%d ", tangle(i));
    SHOW((note(0) && note(1), note(2) || note(3), note(4) ? note(5) : note(6), calls));
    1 ? nothing(0) : nothing(1);
    calls = 1;
    SHOW(calls += note(2));
    int i = 0, sum = 0;
    do { if (i == 2) continue; sum += i; } while (++i < 5);
    for (;;) { switch (i++) { case 5: continue; case 6: break; default: goto out; } sum += 100; }
out:
    if (sum) if (!sum) sum = 0; else sum++;
    while (0) sum = 0;
    for (int i = 0, j = 10; i < j; i++, j--) { int i = 3; sum += i; }
    SHOW(sum + ackermann(2, 3));
    SHOW(({ int t = 0; for (int k = 0; k < 4; k++) t += k; again: if (++t < 9) goto again; t; }) + 1);
    for (i = 0; i < 3; i++) sum = 1 + ({ if (i == 1) break; i; });
    SHOW(sum + _Generic(sum, char: 1, int: 2, default: 3) + _Generic("s", char *: 10, const char *: 20));
}
