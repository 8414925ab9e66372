#include <stdio.h>
#define S_(...) #__VA_ARGS__
#define S(...) S_(__VA_ARGS__)
#define NIL
#define ID(x) x
#define TWO(a,b) a b
#define BR(a) [ a]
#define P(a,b) x a##b
int main(void) {
    puts(S(a NIL+b));
    puts(S(ID( a )ID( b )));
    puts(S(TWO(,c)d));
    puts(S(BR()));
    puts(S(q TWO(r,)s));
    puts(S(P(,y)));
    puts(S("a\n" '\'' \n));
    puts(S(<: :> <% %>));
    puts(S(a/**/b
c));
    puts(S());
    puts(S( a , b ));
#define LIST(a, ...) f(a, ## __VA_ARGS__)
#define JOIN(a, b) a ## b
    puts(S(LIST(1) LIST(1,2) LIST(1, 2) JOIN(<,:) JOIN(%:,%:) -NIL NIL- ID()x));
}
