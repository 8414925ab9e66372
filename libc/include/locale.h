/* There is only the "C" locale. */
#pragma once

#include <stddef.h>

enum { LC_CTYPE, LC_NUMERIC, LC_TIME, LC_COLLATE, LC_MONETARY, LC_MESSAGES, LC_ALL };

struct lconv { char *decimal_point, *thousands_sep, *grouping; };

char *setlocale(int category, const char *name);
struct lconv *localeconv(void);
