/* A program has one thread: it cannot start another, and so a lock is never in the way. */
#pragma once

#include <errno.h>

typedef unsigned long pthread_t;
typedef int pthread_attr_t, pthread_mutex_t, pthread_mutexattr_t;

#define PTHREAD_MUTEX_INITIALIZER 0
#define PTHREAD_MUTEX_RECURSIVE 1

static inline int __succeed(const void *unused) { return 0; }

#define pthread_create(thread, attributes, start, argument) EAGAIN
#define pthread_join(thread, result) EINVAL
#define pthread_self() ((pthread_t)1)
#define pthread_equal(a, b) ((a) == (b))
#define pthread_mutex_init(mutex, attributes) __succeed(mutex)
#define pthread_mutex_destroy __succeed
#define pthread_mutex_lock __succeed
#define pthread_mutex_trylock __succeed
#define pthread_mutex_unlock __succeed
#define pthread_mutexattr_init __succeed
#define pthread_mutexattr_settype(attributes, kind) __succeed(attributes)
#define pthread_mutexattr_destroy __succeed
