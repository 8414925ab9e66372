/* GNU C. */
#include <stdio.h>

struct point { int x, y : 4; };
static struct point points[] = {[1].y = 3, [0 ... 2].x = 7, [3] = {8, 1}};
static const char *names[2][3] = {[0 ... 1] = {[1 ... 2] = "b", [0] = "a"}};

static struct run { int count; struct point items[]; } run = {2, {{1, 2}, 3, 4}}, empty = {0};
static struct { char kind, text[]; } word = {1, "flexible"}, other = {.text = {'o', 0}};

static int kind(int byte) {
    switch (byte) {
    case '0' ... '9': return 1;
    case -5 ... -2: case 1000 ... 3000: return 2;
    }
    return 0;
}

int main(void) {
    int count = 0, runs[] = {[0 ... 1] = ++count, [2 ... 4] = ++count, 9};
    struct point local[3] = {[0 ... 2] = {count++, -2}, [1].x = 0};
    for (int i = 0; i < 4; i++) printf("%d,%d ", points[i].x, points[i].y);
    for (int i = 0; i < 6; i++) printf("%d%s ", runs[i], names[i / 3][i % 3]);
    printf("%d %d %d %d\n", local[1].x, local[2].x, local[2].y, count);
    printf("%d %d %s %s\n", run.items[1].y, empty.count, word.text, other.text);
    static int fallback = 0 ?: 6;
    typeof(count) sum = count++ ?: 5;
    printf("%d %d %s %d\n", sum, count - 4 ?: fallback, names[0][0] ?: "none", count);
    printf("%d %d %d %d\n", kind('5'), kind(-2), kind(3000), kind(3001));
}
