/* The SHA-256 of standard input, in plain C. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { CHUNK = 65536 };
static uint32_t state[8], constants[64];

static uint32_t turn(uint32_t x, int n) { return x >> n | x << (32 - n); }
static uint32_t fraction_bits(double x) { return (uint32_t)((x - floor(x)) * 4294967296.0); }

static void digest_block(const unsigned char *p) {
    uint32_t w[64], a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 16; i++, p += 4)
        w[i] = (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
    for (int i = 16; i < 64; i++)
        w[i] = w[i - 16] + (turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10);
    for (int i = 0; i < 64; i++) {
        uint32_t choice = g ^ (e & (f ^ g)), majority = (a & b) | (c & (a | b));
        uint32_t sum = h + constants[i] + w[i] + choice + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25));
        h = g, g = f, f = e, e = d + sum, d = c, c = b, b = a;
        a = sum + majority + (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22));
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

int main(void) {
    static unsigned char chunk[CHUNK + 128];
    for (int n = 2, found = 0; found < 64; n++) {
        int divisor = 2;
        while (n % divisor) divisor++;
        if (divisor < n) continue;
        if (found < 8) state[found] = fraction_bits(sqrt(n));
        constants[found++] = fraction_bits(cbrt(n));
    }
    uint64_t total = 0;
    for (size_t count = CHUNK; count == CHUNK;) {
        size_t size = count = fread(chunk, 1, CHUNK, stdin);
        total += count;
        if (count < CHUNK) {
            size = (count + 72) / 64 * 64;
            memset(chunk + count, 0, size - count);
            chunk[count] = 0x80;
            for (int i = 0; i < 8; i++) chunk[size - 1 - i] = (unsigned char)(8 * total >> 8 * i);
        }
        for (size_t at = 0; at < size; at += 64) digest_block(chunk + at);
    }
    for (int i = 0; i < 8; i++) printf("%08x", state[i]);
    puts("  -");
}
