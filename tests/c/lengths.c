/* Variable-length arrays, and alloca. */
#include <alloca.h>
#include <stdio.h>
#include <string.h>

static int trace(int, int, int[*][*]);

static int trace(int rows, int columns, int grid[rows][columns]) {
    int sum = 0;
    columns = 0;
    for (int i = 0; i < rows; i++) sum += grid[i][i];
    return sum * 1000 + (int)sizeof *grid;
}

static int depth(int count) {
    char bytes[count + 1];
    memset(bytes, count, sizeof bytes);
    return count ? depth(count - 1) + bytes[count] : 0;
}

static int three(int a, char *b, int c, int d) { return a + *b + c + d; }

int main(int count, char **arguments) {
    int n = count + 2, grid[n][n + 1], after = 5;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= n; j++) grid[i][j] = 10 * i + j;
    printf("%d %d %d\n", (int)sizeof grid, trace(n, n + 1, grid), depth(100));

    typedef int row[++n];
    n = 100;
    row *rows = grid, *last = rows + 2;
    printf("%d %d %d\n", (int)sizeof(row), (*last)[1], (int)(last - rows));
    printf("%d %d\n", ((int (*)[count + 3])grid)[1][2], (int)sizeof(char[2][n++]));
    n += sizeof *rows++;
    printf("%d %d\n", n, (*rows)[0]);

    /* These would run out of stack if their room were not used again. */
    char *kept = strcpy(alloca(n), "kept");
    for (int i = 0; i < 100000; i++) {
        char large[100000 + i % 7];
        large[i] = 1;
        if (i % 2) continue;
        int more[n];
        more[0] = large[i];
        after += more[0];
    }
    {
    again:;
        char large[1000 * n];
        large[0] = 1;
        if ((after -= large[0]) > 0) goto again;
    }
    printf("%s %d %d\n", kept, after, three(n, strcpy(alloca(16), "a"), 2, 3));
}
