/* Composite and qualified types. */
#include <stdio.h>

static void show(long long value) { printf("%lld\n", value); }
extern void (*hook)();
void (*hook)(long long) = show;
extern int (*rows)[];
int (*rows)[3];
extern void (*(*maker)(void))(long long);
static void (*make(void))() { return show; }
void (*(*maker)())() = make;

typedef enum status status;
enum status { BAD = -1, GOOD };
enum other { SOME };

static int pick(enum { LOW, HIGH } which) { return which == HIGH; }
static int old(narrow, small) char narrow; float small; { return narrow + (int)small; }
static int (*to_old)() = old;

#define KIND(value)                                                                      \
    _Generic(value, char *: 1, const char *: 2, volatile char *: 3, const void *: 4, \
             const volatile char *: 5, void *: 6)

int main(int count, char **arguments) {
    const char *fixed = "a";
    volatile char *shared = 0;
    void *any = 0;
    void (*vague)() = show;
    hook(7);
    maker()(8);
    (count ? vague : show)(9);
    printf("%d\n", (int)sizeof *rows);
    printf("%d %d %d ", KIND(count ? *arguments : fixed), KIND(shared), KIND(count ? any : fixed));
    printf("%d %d %d\n", KIND(count ? fixed : shared), KIND(count ? fixed : NULL), KIND(any));
    static const int three = sizeof (int[]){count, count, count} / sizeof(int);
    printf("%d %d %d\n", three, &__func__[0] == (fixed = __func__), KIND(__func__));
    printf("%d %d\n", pick(1), to_old(257, 2.5));
    status state = BAD;
    printf("%d %d ", state < 0, _Generic(state, enum other: 1, status: 2));
    printf("%d\n", _Generic((enum other)0, unsigned: 1, default: 2));
}
