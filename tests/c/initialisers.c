/* Initialisers and compound literals. Each is tried both static and automatic. */
#include <stddef.h>
#include "show.h"

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { short small; long long large; } size; };
struct hidden { int a; struct { int b; union { int c; char d[4]; }; }; int e; };

static void dump(const char *what, const void *object, size_t size) {
    printf("%s:", what);
    for (size_t i = 0; i < size; i++) printf(" %x", ((const unsigned char *)object)[i]);
    puts("");
}

#define BOTH(declaration, ...) { static declaration = __VA_ARGS__; dump(#__VA_ARGS__, &v, sizeof v); } \
    { declaration = __VA_ARGS__; dump("  automatic", &v, sizeof v); }

int numbers[] = {1, 2, 3, 4};
int *middle = numbers + 2, *end = &numbers[4] - 1, **twice = &middle;
const char *words[] = {"zero", "one" "two" + 3, &"three"[1]};
struct point origin = {5, 6}, *literal = &(struct point){.y = 8};
int *member = &origin.y, *run = (int[]){7, 8, 9};
struct { void (*call)(const char *, const void *, size_t); void *self; } hook = {dump, &hook};
struct point copied = (struct point){3, 4};
long offset = (long)&((struct shape *)0)->corners[1].y;

int main(void) {
    BOTH(char v[], "a\0b\n")
    BOTH(char v[3], {"abc"})
    BOTH(unsigned char v[6], "ab")
    BOTH(char v[][3], {"a", {'b'}, "cde", 'f', 'g'})
    BOTH(wchar_t v[], L"é" "z")
    BOTH(char v[], "\u00e9\101\x7f\?")
    BOTH(int v, {7,})
    BOTH(short v[], {[4] = 1, 2, [1] = 3, 4})
    BOTH(short v[2][3], {1, 2, 3, 4})
    BOTH(short v[][2], {{1}, [2][1] = 5, 6})
    BOTH(struct point v[], {1, 2, 3, {4}, [0].y = 9})
    BOTH(struct point v[2], {{1, 2}, {3, 4}, [0] = {5}})
    BOTH(struct shape v, {"sq", 1, 2, 3, 4, 5})
    BOTH(struct shape v, {.corners[0].y = 1, 2, 3, .size.large = -2, .name = "a"})
    BOTH(struct shape v, {.corners = {[1] = {.y = 1, .x = 2}}, {7}})
    BOTH(struct hidden v, {.b = 1, 2, 3})
    BOTH(struct hidden v, {.d[2] = 1, .a = 2, {3}})
    BOTH(char v[], {("hi")})
    BOTH(union { int a; char b; } v, {.a = 0x1234, .b = 1})
    BOTH(union { struct point p; char b; } v, {.p.x = 1, .p.y = 2})
    static const char *own_name = __func__;
    TEXT(own_name);
    BOTH(_Bool v[2], {256, 0})
    BOTH(long long v, -1u + 1LL)
    SHOW(*middle + *end + **twice + literal->y + *member + run[2] + copied.y + offset);
    TEXT(words[1]);
    TEXT(words[2]);
    SHOW(hook.self == &hook && hook.call == dump);
    struct point here = {origin.y, *middle}, pair[] = {here, {1}, origin};
    struct shape shape = {{0}, here, origin};
    SHOW(sizeof pair + pair[2].x + shape.corners[1].y + shape.corners[0].y);
    for (int i = 0; i < 2; i++) {
        int *fresh = (int[3]){i};
        fresh[1] += 5;
        SHOW(fresh[0] + fresh[1] + sizeof(char[]){1, 2, 3} + ++(int){4});
    }
    return 0;
}
