/* Printing and reading floats. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state = 1, hash;

static uint64_t next(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state ^ state >> 29;
}

static void note(const void *bytes, size_t size) {
    while (size--) hash = hash * 1000003 + ((const unsigned char *)bytes)[size];
}

int main(void) {
    static const double values[] = {0, -0.0, 0.5, 1.5, 2.5, 0.1, 99.995, 1e15, 123456789, 1e-5,
                                    9.9999995e-5, 5e-324, 1e100, -1.0 / 0};
    for (int i = 0; i < sizeof values / sizeof *values; i++) {
        double x = values[i];
        printf("[%f|%.0f|%#.0f|%+9.2f|%-10.1e|%012.3E|", x, x, x, x, x, x);
        printf("%g|%#g|%.0g|% .12G|%a|%.1a|%#.0A|%Lg|", x, x, x, x, x, x, x, (long double)x);
        printf("%La|%.0La]\n", (long double)x, (long double)x);
    }
    static const char *texts[] = {"1e", "  -.5e+1x", "0x", "0x.8p1", "1e999", "-1e-999", "INFINITY",
                                  "nan", ".", "+", "1.2.3", "0x1.00000000000008000000000000000001",
                                  "2.4703282292062328e-324", "9007199254740993", "1e99999999999"};
    for (int i = 0; i < sizeof texts / sizeof *texts; i++) {
        char *end;
        double x = (errno = 0, strtod(texts[i], &end));
        printf("%a %d %d\n", x, (int)(end - texts[i]), errno == ERANGE);
    }
    for (int turn = 0; turn < 600; turn++) {
        char text[500];
        uint64_t bits = turn % 2 ? next() & ~(1ull << 62) : next() >> 8 | 0x40ull << 56;
        int places = next() % 25;
        double x, read;
        memcpy(&x, &bits, sizeof x);
        note(text, sprintf(text, "%.*f %.*g %.*a", places, x, places, x, places, x));
        note(text, sprintf(text, "%.*Le", places, turn % 50 ? x / 3.0L : x * 1e-4700L));
        long double wide = strtold(text, NULL);
        float narrow = strtof(text, NULL);
        note(&wide, 10), note(&narrow, 4), read = atof(text), note(&read, 8);
    }
    printf("%llx\n", (unsigned long long)hash);
}
