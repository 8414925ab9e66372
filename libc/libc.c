/* The C library, which `qscm cc` compiles with every program. A module gets only what it
 * uses, and a program's own definition of a name wins over the one here. */

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wasm.h>

#include <system.c>
#include "ctype.c"
#include "string.c"
#include "extended.c"
#include "malloc.c"
#include "stdio.c"
#include "printf.c"
#include "stdlib.c"
