/* Functions of any number of arguments. */
#include <stdarg.h>
#include "show.h"

struct odd { char bytes[5]; };

static long long total(const char *kinds, va_list list) {
    long long sum = 0;
    for (; *kinds; kinds++) switch (*kinds) {
        case 'i': sum += va_arg(list, int); break;
        case 'l': sum += va_arg(list, long long); break;
        case 's': sum += *va_arg(list, char *); break;
        case 'o': sum += va_arg(list, struct odd).bytes[4]; break;
        case 'f': sum += va_arg(list, int (*)(int))('!'); break;
    }
    return sum;
}

static long long twice(const char *kinds, ...) {
    va_list list, again;
    va_start(list, kinds);
    va_copy(again, list);
    long long sum = total(kinds, list);
    sum += total(kinds, again);
    va_end(again);
    va_end(list);
    return sum;
}

static struct odd first(int count, ...) {
    va_list list;
    va_start(list, count);
    return va_arg(list, struct odd);
}

int main(void) {
    struct odd odd = {"abcde"};
    char small = -3;
    SHOW(twice(""));
    SHOW(twice("ilsoi", small, 1LL << 40, "A", odd, (int)twice("ii", 1, 2)));
    long long (*indirect)(const char *, ...) = twice;
    SHOW(indirect("f", putchar));
    SHOW(first(1, odd).bytes[1]);
    return 0;
}
