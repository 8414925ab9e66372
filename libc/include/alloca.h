/* Room on the stack, until the function returns. */
#define alloca(size) __builtin_alloca(size)
