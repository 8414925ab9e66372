/* The value of a struct's assignment stays as it was assigned. */
#include <stdio.h>

typedef struct { int value; } box;
static box target, source = {1};

static int change(void) { return source.value += 50; }
static int second(int before, box given, int after) { return given.value; }

int main(void) {
    int seen = second(0, target = source, change());
    printf("%d\n", seen == target.value);
    seen = second(change(), target = source, 0);
    printf("%d\n", seen == target.value);
}
