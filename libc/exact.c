/* The functions of <math.h> whose results are exact. */

#include <math.h>

double __builtin_sqrt(double value), __builtin_double_of(uint64_t bits);
uint64_t __builtin_bits_of(double value);

#define bits_of __builtin_bits_of
#define double_of __builtin_double_of

static int classify(struct real x, struct format format) {
    if (x.kind) return x.kind == ENDLESS ? FP_INFINITE : FP_NAN;
    return !x.high ? FP_ZERO : x.exponent + 63 > -format.bias ? FP_NORMAL : FP_SUBNORMAL;
}

int (fpclassify)(double x) { return classify(from_double(x), DOUBLE); }
int __classify_float(float x) { return classify(from_double(x), FLOAT); }
int __classify_extended(long double x) { return classify(from_extended(x), EXTENDED); }
int signbit(double x) { return bits_of(x) >> 63; }

inline double sqrt(double x) { return __builtin_sqrt(x); }
inline double fabs(double x) { return double_of(bits_of(x) << 1 >> 1); }
long double fabsl(long double x) { return from_extended(x).is_negative ? -x : x; }
double copysign(double x, double sign) { return signbit(sign) ? -fabs(x) : fabs(x); }
double nan(const char *unused) { return NAN; }
double fmin(double a, double b) { return a < b || b != b ? a : b; }
double fmax(double a, double b) { return a > b || b != b ? a : b; }
double fdim(double a, double b) { return a <= b ? 0 : a - b; }

double trunc(double x) { return fabs(x) < 0x1p52 ? copysign((int64_t)x, x) : x; }
double floor(double x) { return trunc(x) > x ? trunc(x) - 1 : trunc(x); }
double ceil(double x) { return -floor(-x); }
double round(double x) { return fabs(x - trunc(x)) >= 0.5 ? trunc(x) + copysign(1, x) : trunc(x); }
double rint(double x) { return fabs(x) < 0x1p52 ? copysign(fabs(x) + 0x1p52 - 0x1p52, x) : x; }
double nearbyint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long lrint(double x) { return rint(x); }
long long llround(double x) { return round(x); }
long long llrint(double x) { return rint(x); }
double scalbn(double x, int power) { return ldexp(x, power); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(x == *whole ? 0 : x - *whole, x);
}

double frexp(double x, int *power) {
    struct real parts = from_double(x);
    *power = parts.kind || !parts.high ? 0 : parts.exponent + 64;
    return ldexp(x, -*power);
}

double nextafter(double x, double towards) {
    if (x != x || towards != towards || x == towards) return x == towards ? towards : x + towards;
    return x == 0 ? copysign(0x1p-1074, towards)
                  : double_of(bits_of(x) + ((x < towards) == (x > 0) ? 1 : -1));
}

double fmod(double x, double divisor) {
    struct real a = from_double(x), b = from_double(divisor);
    if (a.kind || divisor != divisor || !b.high) return x * divisor / (x * divisor);
    if (fabs(x) < fabs(divisor)) return x;
    uint64_t rest = (a.high >> 11) % (b.high >> 11);
    for (int left = a.exponent - b.exponent; left > 0; left -= 11)
        rest = (rest << (left < 11 ? left : 11)) % (b.high >> 11);
    return copysign(ldexp(rest, b.exponent + 11), x);
}

double remainder(double x, double divisor) {
    double size = fabs(divisor), pair = fabs(fmod(x, 2 * size)), rest = fmod(pair, size);
    if (rest > size - rest || (rest == size - rest && pair > size)) rest -= size;
    return signbit(x) ? -rest : rest;
}
