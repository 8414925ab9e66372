/* What native-library.c needs of POSIX.
 *
 * Needs: platforms/library.c. */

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

/* The signal mask is not saved, because that would take a system call on every entry. */
typedef sigjmp_buf qs_escape;
#define qs_set_jump(escape) sigsetjmp(escape, 0)
#define qs_jump(escape) siglongjmp(escape, 1)

/* native-library.c defines these. */
static int qs_can_fault(void);
static void qs_forget_lost_call(void);
static void qs_unload(void);

/* glibc defines the usual spelling, `__attribute__`, as nothing for tcc. */
__attribute((destructor)) static void qs_on_unload(void) { qs_unload(); }

static const struct timespec qs_short_wait = {0, 50000};

#ifdef __GNUC__
/* A spin lock. A mutex would need an atomic operation to unlock too, which is a quarter of the
 * cost of an empty call. */
static int qs_turn, qs_waiting_forks;

#define qs_try_lock() (!__atomic_exchange_n(&qs_turn, 1, __ATOMIC_ACQUIRE))
#define qs_unlock() __atomic_store_n(&qs_turn, 0, __ATOMIC_RELEASE)
#define qs_reset_lock() (qs_turn = qs_waiting_forks = 0)
#define qs_count_fork(change) __atomic_add_fetch(&qs_waiting_forks, change, __ATOMIC_RELAXED)

/* A `fork` goes first, or a thread that calls in a loop would keep it waiting. */
#define qs_take_turn() (!__atomic_load_n(&qs_waiting_forks, __ATOMIC_RELAXED) && qs_try_lock())

static QS_COLD void qs_wait_for_turn(void) {
    for (int tries = 0; !qs_take_turn(); tries += tries < 100)
        tries < 100 ? sched_yield() : nanosleep(&qs_short_wait, NULL);
}

#define qs_lock() (qs_take_turn() ? (void)0 : qs_wait_for_turn())
#define qs_acquire(flag) __atomic_load_n(&(flag), __ATOMIC_ACQUIRE)
#define qs_publish(flag, value) __atomic_store_n(&(flag), value, __ATOMIC_RELEASE)
#else
static pthread_mutex_t qs_turn = PTHREAD_MUTEX_INITIALIZER;
#define qs_try_lock() (!pthread_mutex_trylock(&qs_turn))
#define qs_unlock() pthread_mutex_unlock(&qs_turn)
#define qs_reset_lock() pthread_mutex_init(&qs_turn, NULL)
#define qs_count_fork(change) (void)0
#define qs_lock() pthread_mutex_lock(&qs_turn)
#define qs_acquire(flag) (flag)
#define qs_publish(flag, value) ((flag) = (value))
#endif

/* A child has only the thread that forked, so nobody there would finish another thread's call.
 * `fork` therefore takes a turn. It waits only so long, since that call may be waiting for it. */
enum { QS_FORK_WAIT_SECONDS = 2 };

static pthread_t qs_forker;
static volatile int qs_fork_has_turn;
/* Whether C that the library called has forked this process, whose buffers are then copies. */
static int qs_is_forked_call;

static double qs_seconds(void) {
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void qs_before_fork(void) {
    if (qs_can_fault()) return;
    double deadline = qs_seconds() + QS_FORK_WAIT_SECONDS;
    int has_turn;
    qs_count_fork(1);
    while (!(has_turn = qs_try_lock()) && qs_seconds() < deadline) nanosleep(&qs_short_wait, NULL);
    qs_count_fork(-1);
    if (has_turn) qs_forker = pthread_self(), qs_publish(qs_fork_has_turn, 1);
}

static int qs_is_forker(void) {
    return qs_acquire(qs_fork_has_turn) && pthread_equal(qs_forker, pthread_self());
}

static void qs_after_fork_in_parent(void) {
    if (qs_is_forker()) qs_publish(qs_fork_has_turn, 0), qs_unlock();
}

static void qs_after_fork_in_child(void) {
    qs_is_forked_call = qs_can_fault();
    if (!qs_is_forked_call && !qs_is_forker()) qs_forget_lost_call();
    qs_fork_has_turn = 0;
    qs_reset_lock();
    if (qs_is_forked_call) qs_lock();
}

static void qs_watch_forks(void) {
    pthread_atfork(qs_before_fork, qs_after_fork_in_parent, qs_after_fork_in_child);
}

static void qs_watch_process(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, qs_watch_forks);
}

/* The key's destructor is the C library's own, so it can run after this library is unloaded. */
static pthread_key_t qs_key;
#define qs_make_key() (!pthread_key_create(&qs_key, free))
#define qs_delete_key() (free(pthread_getspecific(qs_key)), pthread_key_delete(qs_key))
#define qs_get_key() pthread_getspecific(qs_key)
#define qs_set_key(data) (!pthread_setspecific(qs_key, data))

/* Finds the bounds of the calling thread's stack. It leaves them as they are if the system
 * cannot say. */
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
