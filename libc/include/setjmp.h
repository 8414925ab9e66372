/* Jumps out of calls. WebAssembly lacks them. */
#pragma once

typedef void *jmp_buf[3];

int setjmp(jmp_buf place);
void longjmp(jmp_buf place, int value);
#define _setjmp setjmp
#define _longjmp longjmp
