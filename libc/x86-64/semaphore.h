/* A program has one thread, so a wait that could never end fails. */
#pragma once

#include <errno.h>

typedef unsigned sem_t;

static inline int sem_init(sem_t *count, int shared, unsigned first) { return *count = first, 0; }
static inline int sem_post(sem_t *count) { return ++*count, 0; }
static inline int sem_wait(sem_t *count) { return *count ? (--*count, 0) : (errno = EAGAIN, -1); }
