/* Formatted input. */
#include <inttypes.h>
#include <stdio.h>

int main(void) {
    static const char *trials[][2] = {
        {"12 -0x1f 017", "%d%i%i"}, {"123456", "%2d%*1d%d%n"}, {"ff,77", "%X,%o"}, {"", "%d"},
        {"  ", " %d"}, {"a", "%d"}, {"1;2", "%d,%d"}, {"5 % 6", "%d%%%d"}, {"7", "%d%d"},
        {"-", "%d"}, {"x=1", "x = %u"}, {"", "x"}};
    for (int i = 0; i < sizeof trials / sizeof *trials; i++) {
        int a = 0, b = 0, c = 0, count = sscanf(trials[i][0], trials[i][1], &a, &b, &c);
        printf("%d: %d %d %d\n", count, a, b, c);
    }
    char first[20] = "", second[20] = "", third[20] = "---";
    float narrow;
    double real;
    long double wide;
    int8_t small[2] = {1, 1};
    uint64_t large;
    int whole, count = sscanf("ab]-c9 de", "%[]a-c-]%[^ ]%2c", first, second, third);
    printf("%d %s %s %s\n", count, first, second, third);
    count = sscanf("1.5e1x -inf 0x1.8p1", "%fx%lg%La", &narrow, &real, &wide);
    printf("%d %g %g %Lg\n", count, narrow, real, wide);
    count = sscanf("-3 18446744073709551615", "%" SCNd8 "%" SCNu64, small, &large);
    printf("%d %d %d %" PRIu64 "\n", count, small[0], small[1], large);
    count = scanf("%d%lf%3s%*c %[^\n]", &whole, &real, first, second);
    printf("%d %d %g %s %s %d", count, whole, real, first, second, getchar());
    printf(" %d\n", scanf("%d", &whole));
}
