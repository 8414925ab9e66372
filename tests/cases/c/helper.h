#pragma once
#include <stddef.h>
#define TWICE(x) ((x) * 2)
#define GREETING "héllo"
#define HALF 0.5
#define SWAP(a, b) do { char held = *(a); *(a) = *(b); *(b) = held; } while (0)
typedef struct { int total; } word;
