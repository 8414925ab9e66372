/* Mathematics. It does not set errno, and has little for `long double`. */
#pragma once

#define INFINITY (1.0f / 0)
#define NAN (0.0f / 0)
#define HUGE_VAL (1.0 / 0)
#define HUGE_VALF INFINITY
#define HUGE_VALL (1.0L / 0)
#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 (M_PI / 2)
#define M_PI_4 (M_PI / 4)
#define M_1_PI 0.31830988618379067154
#define M_2_PI (2 * M_1_PI)
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 (M_SQRT2 / 2)

typedef float float_t;
typedef double double_t;
enum { FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL, FP_NORMAL };

int fpclassify(double x), __classify_float(float x), __classify_extended(long double x);
int signbit(double x);
#define fpclassify(x) \
    _Generic((x), float: __classify_float, long double: __classify_extended, default: fpclassify)(x)
#define isnan(x) (fpclassify(x) == FP_NAN)
#define isinf(x) (fpclassify(x) == FP_INFINITE)
#define isfinite(x) (fpclassify(x) >= FP_ZERO)
#define isnormal(x) (fpclassify(x) == FP_NORMAL)

double acos(double), acosh(double), asin(double), asinh(double), atan(double), atanh(double);
double cbrt(double), ceil(double), cos(double), cosh(double), exp(double), exp2(double);
double expm1(double), fabs(double), floor(double), log(double), log10(double), log1p(double);
double log2(double), nearbyint(double), rint(double), round(double), sin(double), sinh(double);
double sqrt(double), tan(double), tanh(double), trunc(double), atan2(double, double);
double copysign(double, double), fdim(double, double), fmax(double, double), fmin(double, double);
double fmod(double, double), hypot(double, double), nextafter(double, double), pow(double, double);
double remainder(double, double), frexp(double, int *), ldexp(double, int), scalbn(double, int);
double modf(double, double *), nan(const char *);
float acosf(float), acoshf(float), asinf(float), asinhf(float), atanf(float), atanhf(float);
float cbrtf(float), ceilf(float), cosf(float), coshf(float), expf(float), exp2f(float);
float expm1f(float), fabsf(float), floorf(float), logf(float), log10f(float), log1pf(float);
float log2f(float), nearbyintf(float), rintf(float), roundf(float), sinf(float), sinhf(float);
float sqrtf(float), tanf(float), tanhf(float), truncf(float), atan2f(float, float);
float copysignf(float, float), fdimf(float, float), fmaxf(float, float), fminf(float, float);
float fmodf(float, float), hypotf(float, float), powf(float, float), remainderf(float, float);
float frexpf(float, int *), ldexpf(float, int), modff(float, float *);
long double fabsl(long double), ldexpl(long double, int);
long lround(double), lrint(double), lroundf(float), lrintf(float);
long long llround(double), llrint(double);
