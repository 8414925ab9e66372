#ifndef INNER
#define INNER 41
int inner_line = __LINE__;
#endif
