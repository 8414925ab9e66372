/* Macros, conditionals and includes. */
#include "show.h"
#define HEADER "headers/outer.h"
#include HEADER
#include "headers/outer.h"
#include "headers/inner.h"
#define BRACKETED <limits.h>
#include BRACKETED

#define QUOTE(...) #__VA_ARGS__
#define EXPANDED(...) QUOTE(__VA_ARGS__)
#define TRY(...) puts(EXPANDED(__VA_ARGS__))
#define JOIN(a, b) a ## b
#define JOIN3(a, b, c) a##b##c
#define LATE_JOIN(a, b) JOIN(a, b)
#define EMPTY
#define NOTHING()
#define SELF SELF + 1
#define PING(x) PONG(x) ping
#define PONG(x) PING(x) pong
#define TWICE(x) x x
#define CALL(f, ...) f(__VA_ARGS__)
#define OPTIONAL(first, ...) list(first, ## __VA_ARGS__)
#define OPEN TWICE(
#define ALIAS TWICE
#define SPACED (x) x
#define HASHES # ## #
#define CHAIN(x) x * LINK
#define LINK(x) CHAIN(x)
#define LONG_\
NAME 1 + \
    2 /* a comment
    over lines */ + 3 // and one more \
    that goes on
#

#if 0
Anything goes here: it's not "C.
#bad directive
#if 1
#error never
#else
#error never
#endif
#elif defined EMPTY && !defined(ABSENT) && ABSENT + 1 == 1 && (2 || 1 / 0)
int first = 1;
#elif 1 / 0
#else
int first = 2;
#endif

#if -1 < 0u || 0x7fffffff + 1 < 0 || 'a' != 97 || (1 << 40) == 0 || INT_MAX != 2147483647 || (0 ? 1 : 0)
#error arithmetic
#endif

int main(void) <%
    SHOW(outer + inner_line + first + LONG_NAME);
    TRY(JOIN(a, b) JOIN(, b) JOIN(a, ) JOIN(,) JOIN3(1, , 3) JOIN3(, , z) JOIN(<, <=) JOIN(EMPTY, EMPTY));
    TRY(LATE_JOIN(line, __LINE__));
    TRY(SELF; TWICE(SELF); PING(1));
    TRY(CALL(TWICE, (a, b)) CALL(JOIN, x, y) CALL(none));
    TRY(OPTIONAL(1) OPTIONAL(1, 2, 3));
    TRY(ALIAS(q) ALIAS + SPACED HASHES);
    TRY(CHAIN(2)(9));
    TRY([TWICE NOTHING() (1)] [EMPTY]);
    puts(QUOTE(  a   "b\n"  'c' '"'
                 d+e ));
    puts(OPEN "open" ));
%:undef EMPTY
#define EMPTY 1
#pragma push_macro("EMPTY")
%:undef EMPTY
#define EMPTY 2
    SHOW(EMPTY);
#pragma pop_macro("EMPTY")
#pragma something else
    int list<:2:> = <% EMPTY %>;
    SHOW(list[0]);
#line 500 "renamed.c"
    printf("%s %d\n", __FILE__, __LINE__);
    _Static_assert(__LINE__ == 501, "counted");
    return 0;
%>
