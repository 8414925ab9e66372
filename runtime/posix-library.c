/* What native-library.c needs of POSIX. */

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#if defined __FreeBSD__ || defined __DragonFly__
#include <pthread_np.h>
#endif

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

#ifdef __GNUC__
#define QS_PUBLIC __attribute__((visibility("default")))
#else
#define QS_PUBLIC
#endif

/* Saving the mask of signals would take a system call. */
typedef sigjmp_buf qs_escape;
#define qs_set_jump(escape) sigsetjmp(escape, 0)
#define qs_jump(escape) siglongjmp(escape, 1)

#ifdef __GNUC__
/* A mutex would take an atomic operation to unlock too, which is a quarter of an empty call. */
static int qs_turn;

static QS_COLD void qs_wait_for_turn(void) {
    struct timespec pause = {0, 50000};
    for (int tries = 0; __atomic_exchange_n(&qs_turn, 1, __ATOMIC_ACQUIRE); tries += tries < 100)
        tries < 100 ? sched_yield() : nanosleep(&pause, NULL);
}

#define qs_lock() \
    (__atomic_exchange_n(&qs_turn, 1, __ATOMIC_ACQUIRE) ? qs_wait_for_turn() : (void)0)
#define qs_unlock() __atomic_store_n(&qs_turn, 0, __ATOMIC_RELEASE)
#define qs_is_surely(flag) __atomic_load_n(&(flag), __ATOMIC_ACQUIRE)
#define qs_publish(flag, value) __atomic_store_n(&(flag), value, __ATOMIC_RELEASE)
#else
static pthread_mutex_t qs_turn = PTHREAD_MUTEX_INITIALIZER;
#define qs_lock() pthread_mutex_lock(&qs_turn)
#define qs_unlock() pthread_mutex_unlock(&qs_turn)
#define qs_is_surely(flag) 0
#define qs_publish(flag, value) ((flag) = (value))
#endif

static pthread_once_t qs_key_once = PTHREAD_ONCE_INIT;
static pthread_key_t qs_key;
static int qs_has_key;

static void qs_make_key(void) { qs_publish(qs_has_key, !pthread_key_create(&qs_key, free)); }

static inline void *qs_thread_data(void) {
    if (!qs_is_surely(qs_has_key)) pthread_once(&qs_key_once, qs_make_key);
    return qs_has_key ? pthread_getspecific(qs_key) : NULL;
}

static int qs_set_thread_data(void *data) {
    return qs_has_key && !pthread_setspecific(qs_key, data);
}

/* It leaves them as they are if the system cannot say. */
static void qs_find_stack(uintptr_t *low, uintptr_t *high) {
#if defined __APPLE__
    *high = (uintptr_t)pthread_get_stackaddr_np(pthread_self());
    *low = *high - pthread_get_stacksize_np(pthread_self());
#elif defined __linux__ || defined __NetBSD__ || defined __FreeBSD__ || defined __DragonFly__
    pthread_attr_t attributes;
    void *start;
    size_t size;
#if defined __linux__ || defined __NetBSD__
    if (pthread_getattr_np(pthread_self(), &attributes)) return;
#else
    if (pthread_attr_init(&attributes) || pthread_attr_get_np(pthread_self(), &attributes)) return;
#endif
    if (!pthread_attr_getstack(&attributes, &start, &size))
        *high = (*low = (uintptr_t)start) + size;
    pthread_attr_destroy(&attributes);
#endif
}

static char *qs_reserve_heap(size_t *size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    for (; *size > 2 * QS_PAGE_BYTES; *size /= 4) {
        void *start = mmap(NULL, *size, PROT_READ | PROT_WRITE, flags, -1, 0);
        if (start != MAP_FAILED) return (char *)start;
    }
    return NULL;
}

#define qs_unreserve munmap

static int qs_extend_heap(const char *end) { return qs_is_within_limit(end); }
