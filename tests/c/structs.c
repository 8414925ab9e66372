/* Structs, unions and enums: layout, copying, passing and scope. */
#include <stddef.h>
#include "show.h"

struct padded { char a; long long b; short c; char d[3]; };
union either { unsigned char bytes[5]; unsigned whole; struct { short low, high; } halves; };
struct nameless { int a; union { int b; struct { char c, d; }; }; int e; };
struct flexible { short count; int items[]; };
typedef struct node node;
struct node { int value; node *next; struct later *forward; };
struct later { struct inner { int x, y; } corners[2]; };
enum colour { RED, GREEN = 5, BLUE, NEXT = BLUE * 2, };
enum { BELOW = -2, ABOVE } signed_one;
struct empty {};

static struct inner moved(struct inner point, int by) { point.x += by; point.y -= by; return point; }
static struct later both(struct inner a, struct inner b) { return (struct later){{a, b}}; }
static struct padded nest(int n) { return n ? (struct padded){.b = nest(n - 1).b + n} : (struct padded){0}; }

int main(void) {
    SHOW(sizeof(struct padded) * 100 + offsetof(struct padded, b) * 10 + offsetof(struct padded, d[1]));
    SHOW(sizeof(union either) + sizeof(struct flexible) * 100 + sizeof(struct empty));
    union either e = {.whole = 0x01020304};
    SHOW(e.bytes[0] + e.halves.high);
    struct nameless n = {1, {.d = 4}, 5};
    n.c = 3;
    SHOW(n.a + n.b + n.e);
    node c = {3}, b = {2, &c}, a = {1, &b};
    a.next->next->value++;
    SHOW(a.next->next->value + (*a.next).value + (&a)->value + !c.next);
    struct inner p = {1, 2}, q, r;
    q = r = moved(p, 10);
    r.x = 0;
    SHOW(p.x * 1000 + q.x * 10 + q.y);
    SHOW(both(moved(p, 1), moved(q, 2)).corners[1].x);
    struct inner (*mover)(struct inner, int) = moved;
    p = mover(mover(p, 1), 1);
    SHOW((p.x > 0 ? p : q).y + (0, q).x + (r = p).x);
    SHOW(nest(5).b);
    SHOW(RED + BLUE + NEXT + ABOVE + sizeof(enum colour));
    enum colour wrapped = -1;
    signed_one = -1;
    SHOW((wrapped > 0) * 10 + (signed_one < 0));
    {
        struct inner;
        struct holder { struct inner *it; } h;
        struct inner { char only; } inner = {'z'};
        enum { RED = 9 };
        h.it = &inner;
        SHOW(h.it->only + sizeof inner + RED);
    }
    enum { TOP_BIT = 1u << 31, WIDE = 1LL << 32 };
    SHOW(TOP_BIT + WIDE);
    if (sizeof(enum { BLUE = 50 })) SHOW(BLUE);
    typedef struct { int a; } named;
    SHOW(BLUE + sizeof(struct { named; int b; }));
    int space[5] = {0, 6, 7};
    SHOW(((struct flexible *)space)->items[1]);
    return 0;
}
