/* Mapped memory. */
#pragma once

#include <sys/types.h>

#define MAP_FAILED ((void *)-1)
#define MAP_ANONYMOUS 0x20
#define MAP_ANON MAP_ANONYMOUS
#define MAP_NORESERVE 0x4000
#define MADV_HUGEPAGE 14
enum { PROT_NONE, PROT_READ, PROT_WRITE, PROT_EXEC = 4 };
enum { MAP_SHARED = 1, MAP_PRIVATE, MAP_FIXED = 0x10, MREMAP_MAYMOVE = 1 };

void *mmap(void *start, size_t size, int access, int flags, int descriptor, off_t offset);
void *mremap(void *start, size_t size, size_t new_size, int flags, ...);
int munmap(void *start, size_t size), mprotect(void *start, size_t size, int access);
int madvise(void *start, size_t size, int advice);
