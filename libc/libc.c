/* The core of the C library, which is compiled with every program. The later parts, which
 * qscm/cc/program.qscm lists, are compiled as the rest of this file while the program lacks a name.
 * It gets only what it uses, and its own definition of a name wins over the one here. */

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <system.c>
#include "ctype.c"
#include "string.c"
#include "malloc.c"
#include "extended.c"
#include "stdio.c"
#include "decimal.c"
#include "printf.c"
#include "stdlib.c"
