/* Only the types: there are no functions on wide characters. */
#pragma once

#include <stddef.h>

typedef unsigned int wint_t;
