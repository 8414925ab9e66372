/* Common definitions. */
#pragma once

typedef unsigned int size_t;
typedef int ptrdiff_t;
typedef long wchar_t;

#define NULL ((void *)0)
#define offsetof(type, member) ((size_t)&((type *)0)->member)
