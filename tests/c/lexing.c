/* Joined lines, universal names and the prefixes of literals. */
#include <stdio.h>

#define WIDE(text) L ## text
int caf\u00e9 = 4, \U000003bb = 5;
int sum(int count, .\
.\
.) { return count; }

int main(void) { /\
* a comment *\
/ pu\
ts("a\
b"); /\
/ another \
 that goes on
    printf("%d %d %d\n", café, λ, .\
5 > 0);
    printf("%d %d\n", \
           __LINE__, 1 <\
< 3);
    printf("%d %d\n", (int)sizeof WIDE("src/*.c"), (int)sizeof L\
"a");
    printf("%d %d %d\n", (int)sizeof u8"é", (int)sizeof u"a\U0001F600", (int)sizeof(U"a" "b"));
    printf("%x %x %x %d\n", u"😀"[0], u"😀"[1], U'😀', (int)sizeof u'a');
}
