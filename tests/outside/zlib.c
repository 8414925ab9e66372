/* Compresses standard input at each level and through a gzip file, and expands it again. */
#include <stdio.h>
#include <string.h>

#include "zlib.h"

static unsigned char input[1 << 22], packed[1 << 22], output[1 << 22];

int main(void) {
    uLong size = fread(input, 1, sizeof input, stdin);
    for (int level = 0; level <= 9; level += 3) {
        uLong packed_size = sizeof packed, output_size = sizeof output;
        if (compress2(packed, &packed_size, input, size, level)) return 1;
        if (uncompress(output, &output_size, packed, packed_size)) return 2;
        printf("%lu %lx %lx %d\n", packed_size, crc32(0, packed, packed_size),
               adler32(1, output, output_size), memcmp(input, output, size));
    }
    gzFile file = gzopen("packed.gz", "wb");
    gzprintf(file, "%s %.2f\n", "first", 1.5), gzwrite(file, input, size), gzclose(file);
    file = gzopen("packed.gz", "rb");
    fputs(gzgets(file, (char *)output, 100), stdout);
    int count = gzread(file, output, sizeof output);
    printf("%d %d\n", count, memcmp(input, output, size));
    return gzclose(file);
}
