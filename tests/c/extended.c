/* long double, on seeded values of every kind. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint64_t state = 1, hash;

static uint64_t next(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state ^ state >> 29;
}

static long double any(void) {
    static const uint16_t middles[] = {30, 16383, 16383, 16383, 15340, 17400, 16240, 32737};
    union { long double value; struct { uint64_t digits; uint16_t head; }; } made;
    int middle = middles[next() % 8], exponent = middle - 30 + next() % 61;
    made.digits = next() % 3 ? next() : -(uint64_t)(next() % 3) << next() % 64;
    made.digits = exponent ? made.digits | 1ull << 63 : made.digits >> 1 >> next() % 64;
    if (exponent == 32767) made.digits = (next() % 2 ? 2ull : 3ull) << 62;
    made.head = exponent + next() % 2 * 32768;
    return next() % 50 ? made.value : 0;
}

static void note(long double value) {
    unsigned char bytes[10] = {0};
    if (value == value) memcpy(bytes, &value, sizeof bytes);
    for (int i = 0; i < 10; i++) hash = hash * 1000003 + bytes[i];
}

static long double constants[] = {0.1L, 1e4000L, -0x1.fffffffffffffffep-16383L, 1.0L / 3, 7, 0.1};
static struct { char tag; long double value; } member = {1, 2.5};

int main(void) {
    for (int kind = 0; kind < 8; kind++) {
        for (int turn = 0; turn < 1500; turn++) {
            long double a = any(), b = any();
            switch (kind) {
            case 0: note(a + b), note(a - a), note(-a); break;
            case 1: note(a - b), note(a - (a + b)); break;
            case 2: note(a * b); break;
            case 3: note(a / b); break;
            case 4: note((a < b) + 2 * (a >= b) + 4 * (a == a) + 8 * !b + 16 * (_Bool)a); break;
            case 5: note((double)a), note((float)b); break;
            case 6: note((int64_t)next()), note(next()), note((short)next()); break;
            case 7: if (a > -2e9 && a < 2e9) note((int)a), note((int64_t)(a * 4e9));
            }
        }
        printf("%llx\n", (unsigned long long)hash);
    }
    for (int i = 0; i < 6; i++) note(constants[i]), note(constants[i]++), note(member.value *= 3);
    printf("%llx %d\n", (unsigned long long)hash, (uint64_t)0x1p63L + 5 == (uint64_t)(0x1p63L + 5));
}
