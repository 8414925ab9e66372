/* qscm compile --library examples/c/sums.qscm && cc -I. examples/c/use-sums.c sums.c && ./a.out */

#include <stdio.h>

#include "sums.h"

int main(void) {
    printf("%lld\n", (long long)sums_checksum_of("Wikipedia"));
    if (!sums_label("")) printf("%s\n", sums_error());
    printf("%s\n", sums_label("qscm"));
    sums_release_memory();
    return 0;
}
