/* Prints an expression and its value. */
#include <stdio.h>
#define SHOW(...) printf("%s = %lld\n", #__VA_ARGS__, (long long)(__VA_ARGS__))
#define TEXT(...) printf("%s = \"%s\"\n", #__VA_ARGS__, (__VA_ARGS__))
