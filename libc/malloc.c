/* The heap. Sizes are rounded up to one of four steps between powers of two, and each
 * size has a list of free blocks. Blocks are neither split nor joined. */

struct header {
    size_t size_class;
    struct header *next_free;
};

enum { GROWTH_BYTES = 1 << 16 };

static struct header *free_lists[4 * 8 * sizeof(size_t)];
static uintptr_t unused, unused_end;

/* Each is a multiple of the header's size, which keeps blocks aligned. */
static inline size_t class_size(size_t size_class) {
    return (4 + size_class % 4) * sizeof(struct header) << size_class / 4;
}

static struct header *carve(size_t size) {
    if (unused_end - unused < size) {
        size_t more = (size / GROWTH_BYTES + 1) * GROWTH_BYTES;
        uintptr_t start = (uintptr_t)more_memory(more);
        if (!start) return NULL;
        if (start != unused_end) unused = start;
        unused_end = start + more;
    }
    unused += size;
    return (struct header *)(unused - size);
}

void *malloc(size_t size) {
    struct header *block = NULL;
    size_t size_class = 0;
    if (size < SIZE_MAX / 4 * 3) {
        while (class_size(size_class + 4) < size / 2) size_class += 4;
        while (class_size(size_class) < size + sizeof *block) size_class++;
        block = free_lists[size_class];
        if (block) free_lists[size_class] = block->next_free;
        else block = carve(class_size(size_class));
    }
    if (!block) return errno = ENOMEM, NULL;
    block->size_class = size_class;
    return block + 1;
}

void free(void *block) {
    if (!block) return;
    struct header *header = (struct header *)block - 1;
    header->next_free = free_lists[header->size_class];
    free_lists[header->size_class] = header;
}

void *calloc(size_t count, size_t size) {
    void *block = malloc(size && count > SIZE_MAX / size ? SIZE_MAX : count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *realloc(void *block, size_t size) {
    if (!block) return malloc(size);
    size_t room = class_size(((struct header *)block)[-1].size_class) - sizeof(struct header);
    void *larger = size <= room ? block : malloc(size);
    if (larger && larger != block) {
        memcpy(larger, block, room);
        free(block);
    }
    return larger;
}
