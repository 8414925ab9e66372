/* Packing and alignment. */
#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define SHOW(type, member) \
    printf("%d %d %d\n", (int)sizeof(type), (int)alignof(type), (int)offsetof(type, member))
#define PACKED __attribute__((unused, __packed__))

struct PACKED before { char a; int b; };
typedef struct { char a; double b; short c : 3, d : 14; char e; } PACKED after;
struct one { char a; int b PACKED; short c; };
struct raised { char a; alignas(16) char b[3]; char c __attribute__((aligned(2 * 4))); };
struct both { char a; int b; } __attribute__((packed, aligned(4)));
typedef char __attribute__((aligned)) wide;
struct holder { char a; wide b; };
enum PACKED small { LOW, HIGH = 300 };
#pragma pack(push, 2)
struct paired { char a; int b; char c : 7; int d : 30; long long e; };
#pragma pack(1)
struct single { char a; long b; };
#pragma pack(pop)
struct usual { char a; int b; };

static char first = 1;
alignas(4096) static char page[2] = {2};

static int passed(int before, struct raised value) { return (uintptr_t)&value % 16 + value.c; }

int main(void) {
    SHOW(struct before, b), SHOW(after, e), SHOW(struct one, c), SHOW(struct raised, c);
    SHOW(struct both, b), SHOW(struct holder, b), SHOW(struct paired, e), SHOW(struct single, b);
    SHOW(struct usual, b);
    alignas(64) int local = 5;
    alignas(long long) char bytes[3];
    after packed = {first, 2.5, -2, 5000, *page};
    printf("%d %d %d ", (int)((uintptr_t)&local % 64), (int)((uintptr_t)page % 4096), local);
    printf("%d %d %d\n", (int)sizeof(enum small), packed.c, packed.d += 3);
    printf("%d\n", passed(1, (struct raised){.c = 9}));
}
