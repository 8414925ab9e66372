/* Pointers, arrays, functions and typedefs, in every combination. */
#include <stddef.h>
#include "show.h"

typedef int row[3], *pointer, binary(int, int);
typedef int row[3];
binary add, subtract;
int add(int a, int b) { return a + b; }
int subtract(a, b) int a; char b; { return a - b; }
static int (*choose(int which))(int, int) { return which ? add : &subtract; }
static int (*(*const table[2])(int))(int, int) = {choose, choose};
static row *last_row(row grid[], int count) { return &grid[count - 1]; }
static int apply(int f(int, int), int (x), int y[const static 1]) { return (**f)(x, *y); }
static int abstract(int (), int (*)[], int (int), int [*]);
int tentative, tentative, tentative = 3, later[], one_item[];
extern int tentative;
int later[4];
static int counter(void) { static int count = 10; return count++; }
typedef void nothing;
static int constant(nothing) { return 1; }
static int unprototyped();
static int unprototyped(int value) { return value; }

int main() {
    int cube[2][3][4], *flat = &cube[0][0][0], (*plane)[3][4] = cube;
    for (int i = 0; i < 24; i++) flat[i] = i * i;
    SHOW(cube[1][2][3] + plane[1][0][1] + 2[1[0[cube]]]);
    SHOW(sizeof cube + sizeof *cube + sizeof **cube + sizeof &cube);
    SHOW(&cube[1][1] - &cube[0][0]);
    SHOW((char *)(&cube + 1) - (char *)cube);
    SHOW(*(flat + 5) - *(3 + flat) + (flat + 2 > flat) + (flat != NULL));
    SHOW(table[1](1)(2, 3) * (*table[0])(0)(9, 4));
    row grid[2] = {{1, 2, 3}, {4, 5, 6}};
    SHOW((*last_row(grid, 2))[1]);
    SHOW(apply(add, 1, grid[1]));
    SHOW(sizeof(int (*[5])(void)) + sizeof(char (*)[9]) + sizeof(short[2][3]) + sizeof later);
    pointer p = flat, *pp = &p;
    SHOW(*++*pp);
    (*p++)--;
    p += 2, p -= 1;
    SHOW(*p + flat[1]);
    void *untyped = p;
    SHOW(*(unsigned char *)untyped + (_Bool)untyped + !untyped);
    {
        int row = 5, pointer = row * 2;
        typedef char tentative;
        SHOW(pointer + sizeof(tentative));
        {
            extern int tentative;
            int counter(void);
            counter();
            SHOW(tentative + counter());
        }
    }
    int (*loose)() = unprototyped;
    one_item[0] = loose(4);
    SHOW(one_item[0] + sizeof(0 ? (char *)0 : NULL) + sizeof *(1 ? NULL : flat) + sizeof(0, cube));
    const char *const volatile names[] = {"x", __func__};
    TEXT(names[1]);
    int (*old)() = subtract;
    SHOW(old(1, 257) + sizeof *(1 ? (int *)0 : (void *)0) + constant());
    int n = 0;
    SHOW(sizeof n++ + n);
    return 7;
}
