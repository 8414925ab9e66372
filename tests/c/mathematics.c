/* <math.h>, at its edges and on seeded values. Results that round are shown to 12 digits. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>

static double (*const rounding[])(double) = {acos, acosh, asin, asinh, atan, atanh, cbrt, cos, cosh,
    exp, exp2, expm1, log, log10, log1p, log2, sin, sinh, tan, tanh};
static double (*const exact[])(double) = {ceil, fabs, floor, rint, round, sqrt, trunc};
static double (*const binary[])(double, double) = {atan2, hypot, pow, fmod, remainder, nextafter};
static const double edges[] = {0,    -0.0,  1,    -1,   0.5,     -2.5,     3,         1e-310,
                               1e-9, 709.9, -745, 1e22, 1.7e308, INFINITY, -INFINITY, NAN};

#define COUNT(array) (int)(sizeof array / sizeof *array)

static uint64_t state = 1, hash;

static double any(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return ldexp((int64_t)state, (int)(state >> 20 & 15) - 70);
}

static void note(double x, int digits) {
    char text[40] = "nan";
    if (!isnan(x)) sprintf(text, "%.*g", digits, x);
    for (char *at = text; *at; at++) hash = hash * 1000003 + *at;
}

static void show(int number) { printf("%d: %llx\n", number, (unsigned long long)hash), hash = 0; }

int main(void) {
    for (int f = 0; f < COUNT(rounding); show(f++))
        for (int i = 0; i < 100; i++) note(rounding[f](i < COUNT(edges) ? edges[i] : any()), 12);
    for (int f = 0; f < COUNT(exact); show(f++))
        for (int i = 0; i < 100; i++) note(exact[f](i < COUNT(edges) ? edges[i] : any()), 17);
    for (int f = 0; f < COUNT(binary); show(f++))
        for (int i = 0; i < 400; i++) {
            double a = i < 256 ? edges[i / 16] : any(), b = i < 256 ? edges[i % 16] : any();
            note(binary[f](a, b), f < 3 ? 12 : 17);
        }
    int power;
    double whole, part = modf(-3.25, &whole), fraction = frexp(48, &power);
    printf("%g %g %g %d %ld\n", whole, part, fraction, power, lround(-2.5));
    printf("%.17g %.17g %.17g %.17g\n", pow(10, 15), log10(1000), cbrt(8), sin(M_PI));
    printf("%d %d %d %g\n", !!isinf(1e308 * 10), isnormal(1e-40f), !!signbit(-0.0), sinf(1));
}
