#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "helper.h"
#include "helper.h" /* a second time,
#include "absent.h" */

static inline unsigned char low_byte(short value) { return (unsigned char)value; }
static float scale(float x, int by) { return x * by; }
/* The C library has a function of this name. */
int step(int by) { static int total; return total += by; }

static long fold_range(int count, long (*add)(long, size_t)) {
    long sum = 0;
    for (int i = 0; i < count; i++) sum = add(sum, (size_t)i);
    return sum;
}

static double apply(double (*f)(double), double x) { return f ? f(x) : -x; }

static int compare_keys(const char *(*key)(const char *), void (*between)(void)) {
    const char *a = key("left"), *b = key("right");
    between();
    return (int)(strlen(a) * 100 + strlen(b));
}

static void fill_around(char *bytes, void (*meanwhile)(void)) {
    bytes[0] = 'a';
    meanwhile();
    printf("%c\n", bytes[0]);
}

static int make_counter(word **counter, int *size) {
    *counter = (word *)calloc(1, *size = sizeof **counter);
    (*counter)->total = 0x41424141;
    return errno = ERANGE, -1;
}
