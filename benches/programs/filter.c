#include <stdio.h>

int main(void) {
    for (int c, between = 1; (c = getchar_unlocked()) >= 0;) {
        if (between && c == ' ') continue;
        putchar_unlocked(between && c >= 'a' && c <= 'z' ? c - 32 : c);
        between = c == ' ' || c == '\n';
    }
    return 0;
}
