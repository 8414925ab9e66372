/* Runs the SQL on standard input, on a database in a file, and then checks that file anew. */
#include <stdio.h>

#include "sqlite3.h"

static char script[1 << 16];

static int show(void *unused, int count, char **values, char **names) {
    for (int i = 0; i < count; i++)
        printf("%s%c", values[i] ? values[i] : "-", "|\n"[i + 1 == count]);
    return 0;
}

static int run(const char *text) {
    sqlite3 *database;
    int failed = sqlite3_open("work.db", &database) || sqlite3_exec(database, text, show, 0, 0);
    if (failed) fprintf(stderr, "%s\n", sqlite3_errmsg(database));
    return sqlite3_close(database) || failed;
}

int main(void) {
    fread(script, 1, sizeof script - 1, stdin);
    return run(script) || run("pragma integrity_check; select count(*) from sale") ||
           remove("work.db");
}
