/* Old habits: no headers, loose declarations, and names that the library has too. */
int printf();
int strlen(char *);
void exit();
static abs(value) { return value + 1; }
int isdigit(int c) { return c == 'd'; }
void *malloc(unsigned long);

main() {
    int *block = malloc(8);
    *block = later(strlen("four"));
    printf("%d %5d %d\n", *block, abs(1), isdigit('d'));
    putchar('\n');
    exit(256 + 9);
}

int later(int value) { return value * 2; }
