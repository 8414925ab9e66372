/* The functions of <math.h> that round. They work to about 67 bits, in pairs of doubles, so nearly
 * every result is the nearest one. */

/* The sum of the two, of which `high` is the nearest double. */
typedef struct { double high, low; } pair;

#define lone(x) ((pair){x})

static const pair LOG_2 = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
static const pair LOG_10 = {0x1.26bb1bbb55516p+1, -0x1.f48ad494ea3e9p-53};
static const pair HALF_PI = {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};

static pair joined(double large, double small) {
    return (pair){large + small, small - (large + small - large)};
}

static pair plus(pair a, pair b) {
    double sum = a.high + b.high, part = sum - a.high;
    return joined(sum, (a.high - (sum - part)) + (b.high - part) + (a.low + b.low));
}

static pair minus(pair a, pair b) { return plus(a, (pair){-b.high, -b.low}); }

/* The first 26 bits, so that products of halves are exact. */
static inline double first_half(double x) { return double_of(bits_of(x) + (1 << 26) >> 27 << 27); }

static pair times(pair a, pair b) {
    double a1 = first_half(a.high), a0 = a.high - a1, b1 = first_half(b.high), b0 = b.high - b1;
    double product = a.high * b.high, error = a1 * b1 - product + a1 * b0 + a0 * b1 + a0 * b0;
    return joined(product, error + (a.high * b.low + a.low * b.high));
}

static pair over(pair a, pair b) {
    double guess = a.high / b.high;
    return joined(guess, minus(a, times(b, lone(guess))).high / b.high);
}

static pair root(pair a) {
    double guess = sqrt(a.high);
    return guess ? joined(guess, minus(a, times(lone(guess), lone(guess))).high / (2 * guess)) : a;
}

static pair scaled(pair a, int power) { return (pair){ldexp(a.high, power), ldexp(a.low, power)}; }

/* 1 + x/d (1 + x/d' (...)), where each d is the product of the next `step` integers from `first`.
 * Only the first few terms need pairs. */
static pair factorial_series(pair x, int first, int step) {
    pair sum = {1};
    for (int n = first + 18; n >= first; n -= step) {
        double divisor = step == 1 ? n : n * (n + 1);
        if (n > first + 4) sum.high = 1 + x.high * sum.high / divisor;
        else sum = plus(lone(1), over(times(x, sum), lone(divisor)));
    }
    return sum;
}

/* x (1 + s/3 + s s/5...), where s is x squared and times `sign`: atanh for 1, and atan for -1. */
static pair odd_series(pair x, double sign) {
    pair square = times(x, (pair){sign * x.high, sign * x.low}), sum = {0};
    for (int n = 33; n > 0; n -= 2)
        if (n > 7) sum.high = 1.0 / n + square.high * sum.high;
        else sum = plus(over(lone(1), lone(n)), times(square, sum));
    return times(x, sum);
}

/* e to the `x` is 1 more than this, times 2 to the `*power`. */
static pair reduced_exp(pair x, int *power) {
    x = minus(x, times(LOG_2, lone(*power = rint(x.high * M_LOG2E))));
    return times(x, factorial_series(x, 2, 1));
}

static double exp_of(pair x) {
    int power;
    if (!(fabs(x.high) < 1000)) return x.high < 0 ? 0 : x.high * 1e308;
    pair result = plus(lone(1), reduced_exp(x, &power));
    return power > -1022 ? ldexp(result.high, power)
                         : ldexpl((long double)result.high + result.low, power);
}

static pair exp_less_one(double x) {
    int power;
    pair rest = reduced_exp(lone(x), &power);
    return power ? minus(scaled(plus(lone(1), rest), power), lone(1)) : rest;
}

static pair log_of(pair x) {
    int power;
    if (frexp(x.high, &power) < M_SQRT1_2) power--;
    x = scaled(x, -power);
    pair half = odd_series(over(minus(x, lone(1)), plus(x, lone(1))), 1);
    return plus(times(LOG_2, lone(power)), plus(half, half));
}

static double log_in(double x, pair log_of_base) {
    if (x > 0 && x < INFINITY) return over(log_of(lone(x)), log_of_base).high;
    return x == 0 ? -INFINITY : sqrt(x);
}

static int is_tiny(double x) { return !(fabs(x) >= 0x1p-60); }

double exp(double x) { return exp_of(lone(x)); }
double exp2(double x) { return pow(2, x); }
double expm1(double x) {
    return is_tiny(x) ? x : fabs(x) > 100 ? exp(x) - 1 : exp_less_one(x).high;
}
double log(double x) { return log_in(x, lone(1)); }
double log2(double x) { return log_in(x, LOG_2); }
double log10(double x) { return log_in(x, LOG_10); }

double log1p(double x) {
    return is_tiny(x) ? x : x <= -1 || x > 1e30 ? log(x + 1) : log_of(plus(lone(1), lone(x))).high;
}

double pow(double x, double y) {
    double size = fabs(x),
           sign = signbit(x) && fabs(y) < 0x1p53 && fabs(y - 2 * trunc(y / 2)) == 1 ? -1 : 1;
    if (y == 0 || x == 1 || (x == -1 && y == trunc(y))) return sign;
    if (x != x || y != y) return x + y;
    if (size == 0 || size == INFINITY || fabs(y) > 1e20)
        return sign * ((size > 1) == (y > 0) ? INFINITY : 0);
    if (x < 0 && y != trunc(y)) return sqrt(x);
    return y == 2 ? x * x : sign * exp_of(times(log_of(lone(size)), lone(y)));
}

double cbrt(double x) {
    return x == 0 || !isfinite(x) ? x : copysign(exp_of(over(log_of(lone(fabs(x))), lone(3))), x);
}

double hypot(double x, double y) {
    int power;
    if (!isfinite(x) || !isfinite(y)) return isinf(x) || isinf(y) ? INFINITY : x + y;
    frexp(fmax(fabs(x), fabs(y)), &power);
    pair a = {ldexp(x, -power)}, b = {ldexp(y, -power)};
    return ldexp(root(plus(times(a, a), times(b, b))).high, power);
}

/* Half of e to the |x|, and `sign` over twice that. */
static pair hyperbolic(double x, int sign) {
    if (fabs(x) > 100) return lone(exp_of(minus(lone(fmin(fabs(x), 2000)), LOG_2)));
    pair less = exp_less_one(fabs(x)), ratio = over(less, plus(less, lone(1)));
    return scaled(sign < 0 ? plus(less, ratio) : plus(lone(2), times(less, ratio)), -1);
}

double sinh(double x) { return is_tiny(x) ? x : copysign(hyperbolic(x, -1).high, x); }
double cosh(double x) { return x != x ? x : hyperbolic(x, 1).high; }

double tanh(double x) {
    if (is_tiny(x)) return x;
    return copysign(fabs(x) > 50 ? 1 : over(hyperbolic(x, -1), hyperbolic(x, 1)).high, x);
}

/* The logarithm of x plus the root of x x + `addend`. */
static double area(double x, int addend) {
    if (x > 1e30) return x == INFINITY ? x : plus(log_of(lone(x)), LOG_2).high;
    return log_of(plus(lone(x), root(plus(times(lone(x), lone(x)), lone(addend))))).high;
}

double asinh(double x) { return !(fabs(x) > 0x1p-28) ? x : copysign(area(fabs(x), 1), x); }
double acosh(double x) { return x >= 1 ? area(x, -1) : sqrt(x - 1); }

double atanh(double x) {
    if (is_tiny(x) || fabs(x) >= 1) return is_tiny(x) ? x : x / sqrt(1 - fabs(x));
    return minus(log_of(plus(lone(1), lone(x))), log_of(minus(lone(1), lone(x)))).high / 2;
}

/* The bits of 2 over pi, after 96 zeros. */
static const uint32_t two_over_pi[] = {
    0x00000000, 0x00000000, 0x00000000, 0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599,
    0x3c439041, 0xfe5163ab, 0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c,
    0xb129a73e, 0xe88235f5, 0x2ebb4484, 0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4, 0x9c845f8b,
    0xbdf9283b, 0x1ff897ff, 0xde05980f, 0xef2f118b, 0x5a0a6d1f, 0x6d367ecf, 0x27cb09b7, 0x4f463f66,
    0x9e5fea2d, 0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea, 0x6bfb5fb1, 0x1f8d5d08, 0x56033046,
    0xfc7b6bab,
};

/* Takes whole quarter turns off `x`, which is over 1/2, and adds their number to `*quarters`. */
static pair reduced_angle(double x, int *quarters) {
    struct real parts = from_double(x);
    /* Earlier bits of the table give only whole turns. The product has two whole bits. */
    int first = parts.exponent + 94;
    uint32_t product[7] = {0};
    for (int half = 0; half < 2; half++) {
        uint64_t factor = (uint32_t)(parts.high >> 32 * half), carry = 0;
        for (int i = 6; i >= half; i--, carry >>= 32) {
            const uint32_t *words = two_over_pi + first / 32 + i;
            carry +=
                (uint32_t)(((uint64_t)words[0] << 32 | words[1]) >> (32 - first % 32)) * factor;
            product[i - half] = carry += product[i - half];
        }
    }
    *quarters += (product[0] + (1u << 29)) >> 30;
    pair rest = {(int32_t)(product[0] << 2) * 0x1p-32};
    for (int i = 1; i < 5; i++) rest = plus(rest, lone(ldexp(product[i], -30 - 32 * i)));
    return times(rest, HALF_PI);
}

static pair sine(double x, int quarters) {
    if (!(x < INFINITY)) return lone(x - x);
    pair angle = x > 0.78 ? reduced_angle(x, &quarters) : lone(x);
    pair square = minus(lone(0), times(angle, angle));
    pair size = quarters % 2 ? factorial_series(square, 1, 2)
                             : times(angle, factorial_series(square, 2, 2));
    return quarters & 2 ? minus(lone(0), size) : size;
}

double sin(double x) { return is_tiny(x) ? x : sine(fabs(x), x < 0 ? 2 : 0).high; }
double cos(double x) { return sine(fabs(x), 1).high; }
double tan(double x) {
    return is_tiny(x) ? x : over(sine(fabs(x), x < 0 ? 2 : 0), sine(fabs(x), 1)).high;
}

/* The angle of a point whose `y` is not negative. Halving it twice makes the series short. */
static pair angle_of(pair y, pair x) {
    if (x.high < 0) return minus(scaled(HALF_PI, 1), angle_of(y, minus(lone(0), x)));
    if (y.high > x.high) return minus(HALF_PI, angle_of(x, y));
    pair slope = over(y, x);
    if (is_tiny(slope.high)) return lone(y.high / x.high);
    for (int i = 0; i < 2; i++)
        slope = over(slope, plus(lone(1), root(plus(lone(1), times(slope, slope)))));
    return scaled(odd_series(slope, -1), 2);
}

double atan2(double y, double x) {
    if (x != x || y != y) return x + y;
    if (isinf(x) || isinf(y)) y = copysign(isinf(y), y), x = copysign(isinf(x), x);
    if (y == 0) return signbit(x) ? copysign(M_PI, y) : y;
    double largest = fmax(fabs(x), fabs(y)), scale = largest > 1e300 ? 0x1p-8
                                                     : largest < 1   ? 0x1p200
                                                                     : 1;
    return copysign(angle_of(lone(fabs(y) * scale), lone(x * scale)).high, y);
}

static pair other_side(double x) {
    return root(times(plus(lone(1), lone(x)), minus(lone(1), lone(x))));
}

double atan(double x) { return atan2(x, 1); }
double acos(double x) { return fabs(x) <= 1 ? angle_of(other_side(x), lone(x)).high : NAN; }

double asin(double x) {
    return fabs(x) <= 1 ? copysign(angle_of(lone(fabs(x)), other_side(x)).high, x) : NAN;
}

#define UNARY(name) float name##f(float x) { return name(x); }
#define BINARY(name) float name##f(float a, float b) { return name(a, b); }

UNARY(acos) UNARY(acosh) UNARY(asin) UNARY(asinh) UNARY(atan) UNARY(atanh) UNARY(cbrt) UNARY(ceil)
UNARY(cos) UNARY(cosh) UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(fabs) UNARY(floor) UNARY(log)
UNARY(log10) UNARY(log1p) UNARY(log2) UNARY(nearbyint) UNARY(rint) UNARY(round) UNARY(sin)
UNARY(sinh) UNARY(sqrt) UNARY(tan) UNARY(tanh) UNARY(trunc)
BINARY(atan2) BINARY(copysign) BINARY(fdim) BINARY(fmax) BINARY(fmin) BINARY(fmod) BINARY(hypot)
BINARY(pow) BINARY(remainder)

float frexpf(float x, int *power) { return frexp(x, power); }
float ldexpf(float x, int power) { return ldexp(x, power); }
float modff(float x, float *whole) { return *whole = trunc(x), modf(x, &(double){0}); }
long lroundf(float x) { return round(x); }
long lrintf(float x) { return rint(x); }
